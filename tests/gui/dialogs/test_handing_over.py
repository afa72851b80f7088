"""From a log to the signed sheet: presets, what the office keeps, confirming a class, and printers."""

import docx
import pytest
from PySide6.QtCore import QSettings
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QFileDialog

from levelgui.gui.dialogs import preview
from levelgui.gui.dialogs.printing import pages_to_send
from tests.support import gsi_line, gsi_rows, pdf_pages

WARNING = "have not been checked against the official text"


@pytest.fixture
def log(write):
    return write(
        gsi_rows(*gsi_line(["RP1", *(f"M{i}" for i in range(1, 20)), "RP2"], [0.005 + 0.01 * i for i in range(20)])),
        "line.gsi",
    )


@pytest.fixture
def saving(monkeypatch, tmp_path):
    """The file dialog takes the name that it offers."""

    def take(_parent, _title, offered, *_rest):
        return str(tmp_path / offered.replace("\\", "/").rpartition("/")[2]), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", take)


@pytest.fixture
def office(open_window):
    """One that has chosen its class."""
    QSettings().setValue("office/class", "GKINP IV")
    return open_window()


def test_five_actions_lead_from_the_first_log_to_the_signed_pdf(user, log, write, saving, tmp_path):
    QSettings().remove("office/class")
    user.drop(log, write("point,height\nRP1,100\nRP2,102.002\n", "benchmarks.csv"))
    user.press("OK")  # the class
    user.press("Print")
    user.press("Save…")  # and Save in the file dialog
    (saved,) = tmp_path.glob("*.pdf")
    pages = pdf_pages(saved.read_bytes())
    assert (len(pages) <= 2, "Accept." in pages[0], "M10 100.501" in pages[0]) == (True, True, True)
    user.press("Word…")
    assert "Leveling report" in [paragraph.text for paragraph in docx.Document(saved.with_suffix(".docx")).paragraphs]
    user.press("Close")


def test_the_last_preset_is_remembered(office, open_window, log):
    office.drop(log)
    office.press("Print")
    assert "Height catalogue" not in office.previewed()
    office.choose(office.dialog.options.preset, "full")
    office.press("Close")
    later = open_window()
    later.drop(log)
    later.press("Print")
    assert "Height catalogue" in later.previewed()
    later.press("Close")


def test_a_typed_project_gets_the_offices_class_and_title_block_but_not_the_last_client(user, open_window, log):
    user.drop(log)
    user.choose(user.window.toolbar.classes, "GKINP IV")
    user.press("Print")
    for key, text in (("organisation", "Survey"), ("height_datum", "EVRF"), ("client", "Port"), ("job_number", "7")):
        user.fill(user.dialog.options.form.editors[key], text)
    user.dialog.options.conclusion.setPlainText("Fit for use.")
    user.press("Close")
    assert user.document.project.report.conclusion == "Fit for use."
    project = open_window().document.project
    options = project.report
    assert (project.settings.class_name, options.organisation, options.height_datum) == ("GKINP IV", "Survey", "EVRF")
    assert (options.client, options.job_number, options.conclusion) == ("", "", "")


def confirm(user, name):
    user.press("Confirm these figures…")
    user.fill(user.dialog.form.editors["by"], name)
    user.fill(user.dialog.form.editors["date"], "2026-12-01")
    user.press("OK")


def test_the_warning_stands_where_the_class_is_chosen_until_the_office_confirms_it(user, open_window, log):
    user.drop(log)
    user.choose(user.window.toolbar.classes, "GKINP IV")
    assert WARNING in user.text()
    user.press("Check the figures…")
    assert WARNING in user.text(user.dialog)
    confirm(user, "Chief")
    assert WARNING not in user.text(user.dialog)
    user.press("Save")
    later = open_window()
    later.drop(log)
    later.press("Print")
    assert "checked against the standard by Chief on 2026-12-01" in later.previewed()
    later.press("Close")


@pytest.mark.parametrize("name", ["I", "II", "GKINP IV"])
def test_any_confirmed_class_is_carried_into_the_next_project(user, open_window, log, name):
    user.drop(log)
    user.choose(user.window.toolbar.classes, name)
    user.window.common.project.edit_classes()
    user.settle()
    confirm(user, "Chief")
    user.press("Save")
    assert open_window().document.project.settings.find_class().confirmed.by == "Chief"


def test_the_import_dialog_warns_too(user, log):
    user.window.take_files([log], always_ask=True)
    user.settle()
    user.choose(user.dialog.right.editors["class"], "GKINP IV")
    assert WARNING in user.text(user.dialog)
    user.press("Import")
    assert user.document.project.settings.class_name == "GKINP IV"


def test_a_confirmation_does_not_outlive_its_figures(office, log):
    office.drop(log)
    office.window.common.project.edit_classes()
    office.settle()
    confirm(office, "Chief")
    office.fill(office.dialog.limits.editors["longest_sight_m"], "500")
    assert "Chief" not in office.text(office.dialog)
    office.press("Save")
    office.press("Print")
    assert ("Chief" in office.previewed(), "set by the office" in office.previewed()) == (False, True)
    office.press("Close")


def test_without_a_printer_it_offers_a_pdf(office, log, questions, saving, tmp_path, monkeypatch):
    monkeypatch.setattr(preview, "has_printer", lambda: False)
    office.drop(log)
    office.press("Print")
    questions.answers.append("Save…")
    office.press("Print…")
    assert ("No printer" in questions.asked[0], (tmp_path / "line.pdf").exists()) == (True, True)
    office.press("Close")


@pytest.mark.parametrize(
    ("ranges", "copies", "collate", "backwards", "sent"),
    [
        ("", 1, True, False, [0, 1, 2]),
        ("", 2, True, False, [0, 1, 2, 0, 1, 2]),
        ("2-3", 2, False, False, [1, 1, 2, 2]),
        ("1,3,9", 2, True, True, [2, 0, 2, 0]),
    ],
)
def test_copies_and_page_order_are_as_asked(tmp_path, ranges, copies, collate, backwards, sent):
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    printer.setPageRanges(QPageRanges.fromString(ranges))
    printer.setCopyCount(copies)
    printer.setCollateCopies(collate)
    printer.setPageOrder(QPrinter.PageOrder.LastPageFirst if backwards else QPrinter.PageOrder.FirstPageFirst)
    assert pages_to_send(printer, 3) == sent
