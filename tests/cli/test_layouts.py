import json

RUNS = "From,To,dh,Stations,Ch.\nA,B,1.2040,4,0.31\nB,C,-0.5310,3,0.22\nC,A,-0.6734,5,0.35\n"


def test_a_layout_is_saved_mended_in_an_editor_and_read_by(cli, write, tmp_path):
    table, layout = write("Qq,Ww,Ee,Rr\nA,B,4,1204\nB,C,3,-531\n"), tmp_path / "quay.layout"
    status, _out, err = cli("read", table, "--save-layout", layout)
    assert (status, "layout is not recognised" in err) == (2, True)
    tree = json.loads(layout.read_text("utf-8"))
    columns = tree["layout"]["sheets"][0]["tables"][0]["columns"]
    for column, field in zip(columns, ("from", "to", "stations", "dh"), strict=True):
        column["field"] = field
    columns[3]["unit"] = "mm"
    layout.write_text(json.dumps(tree), "utf-8")
    for file, expected in ((table, [1.204, -0.531]), (write("Week 2\nQq,Ww,Ee,Rr\nC,D,2,12\n", "next.csv"), [0.012])):
        found = cli.json("read", file, "--layout", layout)
        assert [line["dh_m"] for line in found["lines"]] == expected
        assert {finding["level"] for finding in found["findings"]} <= {"note"}


def test_a_layout_that_does_not_fit_is_a_remark_and_a_damaged_one_is_refused(cli, write, tmp_path):
    cli.json("read", write("Point,Height\nA,100.125\n", "marks.csv"), "--save-layout", tmp_path / "marks.layout")
    found = cli.json("analyze", write(RUNS), "--layout", tmp_path / "marks.layout")
    assert (found["verdict"]["state"], "does not fit" in " ".join(found["notices"])) == ("check", True)
    damaged = write((tmp_path / "marks.layout").read_text("utf-8").replace('"height"', '"hight"'), "bad.layout")
    status, _out, err = cli("read", tmp_path / "table.csv", "--layout", damaged)
    assert (status, "hight" in err) == (2, True)


def test_a_layout_does_not_overwrite_its_table(cli, write):
    table = write(RUNS)
    assert (cli("read", table, "--save-layout", table)[0], table.read_text()) == (2, RUNS)


def test_a_question_on_a_table_is_answered_in_the_project(cli, write, tmp_path):
    project = tmp_path / "p.lvl"
    cli.json("import", write(RUNS), "--fix", "A=10", "-o", project)
    (tmp_path / "table.csv").unlink()
    assert [line["length_m"] for line in cli.json("read", project)["lines"]] == [310, 220, 350]
    before = cli.json("analyze", project)
    question = before["findings"][0]
    assert (before["verdict"]["state"], question["kind"], question["answers"][0]["key"]) == (
        "check",
        "table",
        "length-km",
    )
    assert cli("decide", project, question["id"], "--accept", "fine")[0] == 2
    cli.json("decide", project, question["id"], "--answer", "not-data")
    after = cli.json("analyze", project)
    assert after["verdict"]["state"] == "accept"
    assert [line["length_m"] for line in cli.json("read", project)["lines"]] == [None] * 3
    cli.json("report", project, "-o", tmp_path / "r.html")
    assert "What is column E" in (tmp_path / "r.html").read_text("utf-8")


def test_a_question_on_heights_by_date_holds_the_comparison_back(cli, write):
    table = write("Point,2025-01-10,2025-03-10,Qq\nA,10.500,10.500,10.4\nB,10.600,10.600,10.5\n")
    found = cli.json("compare", table, "--alarm", "10")
    assert (found["state"], found["findings"][0]["kind"]) == ("check", "table")
