"""The commands and their options. Nothing heavy is imported here."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from levelgui import __version__
from levelgui.i18n import LANGUAGES, _
from levelgui.model import InputError
from levelgui.model.values import UNITS, check_metres, check_sigma, clean_name, parse_count, parse_dates, parse_number

COMMANDS = ("read", "analyze", "import", "report", "export", "compare", "decide", "calc")
TITLE_BLOCK_TEXTS = (
    *("organisation", "client", "job_number", "height_datum", "instrument"),
    *("measured_by", "computed_by", "checked_by", "conclusion"),
)
T = TypeVar("T")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would stop working when a similar option is added.
        super().__init__(allow_abbrev=False, **options)
        self._negative_number_matcher = re.compile(r"-[0-9]*[.,]?[0-9]+$")  # with a decimal comma too

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} " + _("(see {command} --help)").format(command=self.prog) + "\n")


def _checked(parse: Callable[[str], T]) -> Callable[[str], T]:
    def convert(text: str) -> T:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


number, count = _checked(parse_number), _checked(parse_count)


@_checked
def sigma(text: str) -> float:
    """Given in millimetres, kept in metres."""
    value = parse_number(text) / 1e3
    check_sigma(value)
    return value


@_checked
def positive(text: str) -> float:
    value = parse_number(text)
    if not 0 < value <= 1e9:
        raise InputError(_("“{text}” must be greater than zero.").format(text=text))
    return value


@_checked
def amount(text: str) -> float:
    value = parse_number(text)
    if not 0 <= value <= 1e9:
        raise InputError(_("“{text}” must not be negative.").format(text=text))
    return value


@_checked
def _celsius(text: str) -> float:
    if not -100 <= parse_number(text) <= 150:
        raise InputError(_("Enter a value from {low} to {high}.").format(low=-100, high=150))
    return parse_number(text)


@_checked
def _fix(text: str) -> tuple[str, float]:
    name, equals, height = text.rpartition("=")
    if not equals:
        raise InputError(_("“{text}” should look like NAME=HEIGHT.").format(text=text))
    unit = next((unit for unit in ("usft", "ft", "mm", "m") if height.strip().lower().endswith(unit)), "")
    metres = parse_number(height.strip()[: -len(unit) or None]) * UNITS[unit or "m"]
    check_metres(metres)
    return clean_name(name), metres


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in text.split(","))


def window_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="levelgui")
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--example", action="store_true")
    parser.add_argument("--version", action="version", version=f"levelgui {__version__}")
    return parser


def _command(commands: Any, name: str, handler: str, summary: str) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(handler=handler)
    parser.add_argument("--json", action="store_true", help=_("print one JSON object"))
    return parser


def command_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="levelgui",
        description=_("Leveling network analysis."),
        epilog=_("Without a command, levelgui opens its window: levelgui [FILE...] or levelgui --example."),
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    read = _command(commands, "read", "files:read", _("show what one file holds"))
    read.add_argument("file", type=Path, metavar="FILE")
    read.add_argument("--save-layout", type=Path, metavar="FILE", help=_("write the layout of a table"))
    _reading_options(read)

    analyze = _command(commands, "analyze", "network:analyze", _("adjust and test a network"))
    _network_options(analyze)
    _require_option(analyze)
    for name, handler, summary in (
        ("import", "files:make_project", _("make a project file")),
        ("report", "network:report", _("write the report as PDF, DOCX, HTML or XLSX")),
        ("export", "network:export", _("write CSV, XLSX, Gama XML, DXF or GeoJSON")),
    ):
        command = _command(commands, name, handler, summary)
        command.add_argument("-o", "--output", type=Path, required=True, metavar="OUT", help=_("the file to write"))
        _network_options(command)
        if name != "import":
            command.add_argument("--lang", choices=LANGUAGES, help=_("language of the file"))
        if name == "export":
            tables = ("heights", "runs", "stations", "polygons")
            command.add_argument("--table", choices=tables, default="heights", help=_("for CSV and XLSX"))
            command.add_argument("--lonlat", action="store_true", help=_("GeoJSON in longitude and latitude"))
        if name == "report":
            _require_option(command)
            command.add_argument("--paper", choices=("A4", "Letter"))
            contents = command.add_mutually_exclusive_group().add_argument
            contents("--preset", choices=("sign", "full", "crew"), help=_("the sheet to sign, all, or the crew list"))
            contents("--sections", type=_words, metavar="LIST", help=_("such as verdict,sketch,book"))
        if name != "export":
            _title_block_options(command)

    compare = _command(commands, "compare", "monitoring:compare", _("displacements between cycles"))
    _network_options(compare)
    _require_option(compare)
    add = compare.add_argument_group(_("monitoring")).add_argument
    add(
        "--dates", type=_checked(lambda text: parse_dates(text.split(","))), metavar="LIST", help=_("one for each file")
    )
    add("--datum", choices=("given", "benchmarks", "group"), help=_("what displacements are measured against"))
    add("--leave-out", action="append", default=[], type=count, metavar="N", help=_("leave this cycle out; repeatable"))
    add("--as-of", type=count, metavar="N", help=_("print the statement as of this cycle"))
    add("--stable", action="append", default=[], metavar="NAME", help=_("take this mark as stable; repeatable"))
    add("--warning", type=sigma, metavar="MM", help=_("warning limit of a displacement"))
    add("--alarm", type=sigma, metavar="MM", help=_("alarm limit of a displacement"))
    add("--sigma-height", type=sigma, metavar="MM", help=_("σ of a height in a table of heights"))

    _decide_command(commands)

    calculators = commands.add_parser("calc", help=_("calculators")).add_subparsers(required=True, metavar="WHAT")
    intervals = _command(calculators, "intervals", "calculators:intervals", _("identification interval of a polygon"))
    intervals.add_argument("--stations", type=count, required=True, metavar="N", help=_("stations in the polygon"))
    intervals.add_argument("--blunders", type=count, default=1, metavar="M", help=_("stations with a blunder"))
    intervals.add_argument("--sigma", type=sigma, required=True, metavar="MM", help=_("σ per station"))
    intervals.add_argument("--t-critical", type=positive, default=2.0, metavar="T", help=_("tolerance factor"))
    intervals.add_argument("--t", type=positive, default=0.6745, metavar="T", help=_("noise factor"))
    intervals.add_argument("--catch", type=sigma, metavar="MM", help=_("also judge a blunder of this size"))
    accuracy = _command(calculators, "accuracy", "calculators:accuracy", _("expected error of a run"))
    accuracy.add_argument("--random", type=amount, required=True, metavar="MM", help=_("random error per station"))
    accuracy.add_argument(
        "--systematic", type=amount, default=0.0, metavar="MM", help=_("systematic error per station")
    )
    accuracy.add_argument("--stations", type=count, required=True, metavar="N", help=_("stations in the run"))
    _plane_commands(calculators)
    return parser


def _title_block_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(_("title block")).add_argument
    for name in ("object", *TITLE_BLOCK_TEXTS):
        add(f"--{name.replace('_', '-')}", metavar="TEXT")
    add("--height-decimals", type=int, choices=range(2, 6), help=_("by default as fits the class"))


def _require_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--require", choices=("accept", "check"), help=_("exit with 1 if the verdict is worse"))


def _decide_command(commands: Any) -> None:
    decide = _command(commands, "decide", "findings:decide", _("answer a question or accept a remark, and save"))
    decide.add_argument("output", type=Path, metavar="PROJECT")
    decide.add_argument("id", metavar="ID", help=_("of a finding, as analyze or compare lists it"))
    what = decide.add_mutually_exclusive_group(required=True).add_argument
    what("--answer", metavar="KEY", help=_("answer a question"))
    what("--accept", metavar="REASON", help=_("accept a remark"))
    what("--withdraw", action="store_true", help=_("take a decision back"))
    decide.add_argument("--by", default="", metavar="NAME", help=_("who decides"))


def _plane_commands(calculators: Any) -> None:
    add = _command(calculators, "traverse", "plane:traverse", _("pre-analysis of a straight traverse")).add_argument
    add("--sides", type=count, required=True, metavar="N")
    add("--length", type=positive, required=True, metavar="M", help=_("of one side"))
    add("--sigma-angle", type=positive, required=True, metavar="SEC")
    add("--sigma-side", type=sigma, required=True, metavar="MM")
    add("--scheme", choices=("standard", "angles", "triangles"), default="standard")
    add("--offset", type=positive, metavar="M", help=_("to the extra targets (1000) or triangle points (2)"))

    add = _command(calculators, "footing", "plane:footing", _("guaranteed boxes for a tower footing")).add_argument
    for point in "rs":
        add(f"--{point}", type=number, nargs=2, required=True, metavar=("X", "Y"), help=_("GNSS point; x is north"))
    for distance in ("ar", "bs"):
        add(f"--{distance}", type=positive, required=True, metavar="M", help=_("tape distance"))
    add("--size", type=positive, nargs=2, required=True, metavar=("AB", "BC"), help=_("sides of the footing"))
    add("--side", choices=("right", "left"), default="right", help=_("of C and D, looking from R to S"))
    for name in ("gnss", "tape", "size"):
        add(f"--limit-{name}", type=sigma, metavar="MM", help=_("limit error"))
    add("--limit-angle", type=positive, metavar="SEC", help=_("limit error of the alignment"))
    add("--corridor", type=sigma, metavar="MM", help=_("limit on the offset of A and B from RS, instead"))


def _reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(_("reading"))
    group.add_argument("--encoding", metavar="NAME", help=_("text encoding, such as cp1251"))
    group.add_argument("--unit", choices=("m", "mm", "cm", "ft", "usft"), help=_("unit of a file that states none"))
    group.add_argument("--third-item", choices=("length", "stations"), help=_("of STAR*NET level records"))
    group.add_argument(
        "--columns", type=_words, metavar="LIST", help=_("what a table's columns are, such as from,to,,dh_mm,length_km")
    )
    group.add_argument("--layout", type=Path, metavar="FILE", help=_("read tables by this saved layout"))
    group.add_argument(
        "--worksheet", action="append", default=[], metavar="NAME", help=_("only this sheet of a workbook; repeatable")
    )


def _network_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help=_("logs, tables or a project"))
    parser.add_argument("--strict", action="store_true", help=_("exit with 1 if a check fails"))
    _reading_options(parser)
    add = parser.add_argument_group(_("network")).add_argument
    add("--control", type=Path, action="append", default=[], metavar="TABLE", help=_("benchmarks"))
    add(
        "--fix",
        type=_fix,
        action="append",
        default=[],
        metavar="NAME=HEIGHT",
        help=_("hold a mark fixed; in metres, or such as 500ft"),
    )
    add("--instrument-heights", action="store_true", help=_("take the heights typed into the instrument as benchmarks"))
    weights = parser.add_mutually_exclusive_group()
    weights.add_argument("--sigma-station", type=sigma, metavar="MM", help=_("weight by stations, with this σ"))
    weights.add_argument("--sigma-km", type=sigma, metavar="MM", help=_("weight by length, with this σ"))
    add("--class", dest="class_name", metavar="NAME", help=_("leveling class"))
    add("--turning-points", metavar="RULE", help=_("auto, numeric, none, patterns such as PR*, or ranges such as 1-99"))
    add("--keep-repeats", action="store_true", help=_("take what equals earlier data as measured again"))
    add("--intermediates", action="store_true", help=_("take intermediate sights in as runs"))
    add("--polygons", choices=("auto", "core", "all"), help=_("which polygons to check"))
    add("--max-stations", type=count, metavar="N", help=_("station limit of the polygon search"))
    add("--catch", type=sigma, metavar="MM", help=_("derive the station limit from this blunder size"))
    add("--cycle", type=count, default=1, metavar="N", help=_("which cycle of a project, from 1"))

    add("--mountains", action="store_true", help=_("use the class's tolerances for mountains"))
    add("--mean-forward-back", action="store_true", help=_("adjust the means of forward and back runs"))
    add("--sheet", choices=("instrument", "rise-fall"), help=_("form of the line sheets"))
    add("--display", choices=("m", "ft", "usft"), help=_("unit of the summary and the report; JSON stays metric"))
    add("--epsg", type=count, metavar="CODE", help=_("coordinate system of the marks, for GeoJSON"))

    add = parser.add_argument_group(_("corrections")).add_argument
    add("--staff-scale", dest="scale_ppm", type=number, metavar="PPM", help=_("excess length of the staff's metre"))
    add("--staff-expansion", dest="expansion_ppm", type=number, metavar="PPM", help=_("per °C"))
    add("--staff-reference", dest="reference_c", type=_celsius, metavar="C", help=_("calibration temperature"))
    add("--temperature", type=_celsius, metavar="C", help=_("staff temperature, in place of the logged one"))
    add("--collimation", dest="collimation_arcsec", type=number, metavar="SEC", help=_("rise of the sight line"))
    add("--curvature", action="store_true", default=None, help=_("earth curvature on unbalanced sights"))
    add("--refraction", type=number, metavar="K", help=_("refraction coefficient"))
    add("--orthometric", action="store_true", default=None, help=_("normal-orthometric correction"))
