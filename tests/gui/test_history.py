"""Any sequence of edits undoes, redoes and survives the project file exactly."""

import contextlib
import datetime

from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from levelgui.drawing.placement import place
from levelgui.engine.analysis import analyze
from levelgui.formats import project_file
from levelgui.formats.reading import read_content
from levelgui.gui.document import Document
from levelgui.model import InputError, Reading, SitePlan, Station
from levelgui.model.edits import marks, runs, stations
from levelgui.model.edits import project as whole
from levelgui.model.edits.files import add_files
from levelgui.model.edits.sights import take_in_intermediates
from tests.support import gsi_line, gsi_rows

BLOCKS = gsi_line(["A", "1", "2", "B", "3", "C"], [0.1, 0.2, 0.3, 0.4, 0.5])
LOG = read_content(
    gsi_rows(*BLOCKS[:6], ("K", {"333": 1}), *BLOCKS[6:], *gsi_line("C12A", [-1, -0.4, -0.1])).encode(), "log"
)
names = st.sampled_from(["A", "B", "C", "1", "2", "runs", "Рп <1>", '"\\'])
values = st.floats(-50, 50)
sigmas = st.none() | st.floats(-0.001, 0.01)


def an_edit(draw, project):
    def run():
        return draw(st.sampled_from(project.cycles[0].runs))

    def station(change):
        chosen = run()
        return change(chosen.id, draw(st.integers(0, len(chosen.stations) - 1))) if chosen.stations else project

    def readings():
        return (Reading(draw(values), draw(st.none() | values)),)

    edits = [
        lambda: add_files(project, 0, [replace(LOG, keep_repeats=True)]),
        lambda: runs.add_run(project, 0, draw(names), draw(names), draw(st.none() | values), sigma_m=draw(sigmas)),
        lambda: stations.add_station(project, 0, Station(draw(names), draw(names), readings(), readings())),
        lambda: marks.add_mark(project, draw(names), (draw(values), draw(values))),
        lambda: marks.change_mark(
            project,
            draw(names),
            role=draw(st.sampled_from(["fixed", "weighted", "datum"])),
            height_m=draw(values),
            sigma_m=draw(sigmas),
        ),
        lambda: marks.change_mark(project, draw(names), east_m=draw(values), north_m=draw(values)),
        lambda: marks.rename_mark(project, draw(names), draw(names), draw(st.booleans())),
        lambda: marks.delete_marks(project, 0, {draw(names)}),
        lambda: whole.change_settings(project, turning_points=draw(st.sampled_from(["auto", "numeric", "none", "*"]))),
        lambda: whole.change_settings(project, sigma_station_m=draw(sigmas)),
        lambda: whole.add_cycle(project, draw(st.text(max_size=3)), datetime.date(2025, 1, 31)),
        lambda: take_in_intermediates(project, 0),
        lambda: replace(project, site_plan=SitePlan(draw(st.binary(max_size=5)), 0.0, 0.0, 1.0)),
    ]
    on_runs = [
        lambda: runs.change_runs(
            project, [run().id], dh_m=draw(values), end=draw(names), reason=draw(st.text(max_size=3))
        ),
        lambda: runs.change_runs(project, [run().id], enabled=draw(st.booleans())),
        lambda: runs.reverse_runs(project, [run().id], draw(st.booleans())),
        lambda: runs.delete_runs(project, [run().id]),
        lambda: runs.split_run(project, run().id, draw(names), draw(values)),
        lambda: stations.restore_runs(project, [run().id]),
        lambda: station(lambda r, i: stations.change_station(project, r, i, backsights=readings())),
        lambda: station(lambda r, i: stations.change_station(project, r, i, fore=draw(names))),
        lambda: station(lambda r, i: stations.split_at_station(project, r, i, draw(names))),
        lambda: station(lambda r, i: stations.delete_stations(project, {r: [i]})),
    ]
    choices = edits + 2 * on_runs if project.cycles[0].runs else edits
    return choices[draw(st.integers(0, len(choices) - 1))]()


def imported_stations(project):
    cycle = project.cycles[0]
    return sum(len(run.stations) for run in cycle.runs + cycle.deleted if run.file)


@given(data=st.data())
def test_any_sequence_of_edits(data):
    document = Document()
    document.refresh = lambda: None
    states = [document.project]
    document.apply("import", lambda project: add_files(project, 0, [LOG]))
    for _ in range(25):
        if document.project is not states[-1]:
            states.append(document.project)
        with contextlib.suppress(InputError):
            document.apply("edit", lambda project: an_edit(data.draw, project))
    states += [document.project] * (document.project is not states[-1])

    last = document.project
    assert imported_stations(last) == 8 * len(last.cycles[0].sources)
    assert list(place(last, 0)) == last.mark_names(0)
    with contextlib.suppress(InputError):
        assert analyze(last).adjustment.freedom >= 0

    saved = [project_file.encode(state) for state in states]
    assert [project_file.decode(text, "") for text in saved] == states
    assert document.history.count() == len(states) - 1
    for text in saved[-2::-1]:
        document.history.undo()
        assert project_file.encode(document.project) == text
    for text in saved[1:]:
        document.history.redo()
        assert project_file.encode(document.project) == text
