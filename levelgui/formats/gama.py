"""Reading GNU Gama's XML (gama-local), as far as it is about heights."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import sqrt

from msgspec.structs import replace

from levelgui.formats import xml_tree
from levelgui.formats.book import Book
from levelgui.formats.options import ReadOptions
from levelgui.formats.xml_tree import Element
from levelgui.i18n import N_, _
from levelgui.model import FileContent, InputError, Mark, Run, Source
from levelgui.model.notices import listing
from levelgui.model.values import checked_mark, checked_run, clean_name, parse_number

Band = tuple[list[float], list[tuple[int, int, float]]]  # σ in metres, and correlation coefficients
_COMPASS = {"n": ("north_m", 1), "s": ("north_m", -1), "e": ("east_m", 1), "w": ("east_m", -1)}
_IMPLAUSIBLE_M = 5e-6


def recognises(rows: Sequence[str]) -> bool:
    head = "\n".join(rows[:500])[:100_000]
    return head.lstrip().startswith("<") and bool(re.search(r"<(\w+:)?gama-(local|xml)", head))


def read(rows: Sequence[str], file: str, options: ReadOptions) -> FileContent:
    root = xml_tree.parse("\n".join(rows), file)
    if root.name not in ("gama-local", "gama-xml"):
        raise InputError(_("This is a result of Gama, not its input. Import the network file."), file, root.row)
    networks = list(root.named("network"))
    if len(networks) != 1:
        raise InputError(_("The file must hold exactly one network."), file, root.row)
    return _Reader(Book(file, "gama")).read(networks[0])


def _number(element: Element, name: str) -> float | None:
    return parse_number(text) if (text := element.attributes.get(name, "").strip()) else None


def _required(element: Element, name: str) -> str:
    if not element.attributes.get(name, "").strip():
        raise InputError(_("<{element}> lacks “{name}”.").format(element=element.name, name=name))
    return element.attributes[name]


class _Reader:
    def __init__(self, book: Book) -> None:
        self.book, self.axes, self.sigma_km = book, "ne", 10.0
        self.runs: list[Run] = []
        self.marks: dict[str, Mark] = {}
        self.with_height: set[str] = set()
        self.observed: dict[str, tuple[float, float]] = {}
        self.run_correlations: list[tuple[int, int, float]] = []
        self.mark_correlations: list[tuple[str, str, float]] = []
        self.skipped: Counter[str] = Counter()

    @contextmanager
    def at(self, element: Element) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(error.cause, self.book.file, error.row or element.row) from None

    def read(self, network: Element) -> FileContent:
        self.axes = network.attributes.get("axes-xy", "ne")
        if self.axes not in ("ne", "en", "sw", "es", "wn", "nw", "se", "ws"):
            raise InputError(_("“{text}” is not a pair of axes.").format(text=self.axes), self.book.file, network.row)
        for child in network.children:
            with self.at(child):
                if child.name == "parameters":
                    self.sigma_km = parse_number(child.attributes.get("sigma-apr", str(self.sigma_km)))
                    if child.attributes.get("sigma-act") == "apriori":
                        template = N_(
                            "The file asks for a-priori standard deviations. They stand under Expected SD; "
                            "SD is scaled by σ0."
                        )
                        self.book.warn(template, child.row, "info")
                elif child.name == "points-observations":
                    for element in child.children:
                        self._element(element)
                elif child.name != "description":
                    self.skipped[child.name] += 1
        return self._finish()

    def _element(self, element: Element) -> None:
        with self.at(element):
            if element.name == "point":
                self._point(element)
            elif element.name == "height-differences":
                self._differences(element)
            elif element.name == "coordinates":
                self._coordinates(element)
            elif element.name == "obs" and any(element.named("dh")):
                self._differences(element)  # as files before schema 0.91 have it
            else:
                self.skipped.update(
                    [child.name for child in element.children if child.name != "cov-mat"] or [element.name]
                )

    def _point(self, element: Element) -> str:
        name = clean_name(_required(element, "id"))
        mark, x, y, z = self.marks.get(name, Mark()), *(_number(element, axis) for axis in "xyz")
        if x is not None and y is not None:
            pairs = zip((_COMPASS[letter] for letter in self.axes), (x, y), strict=True)
            mark = replace(mark, **{key: sign * value for (key, sign), value in pairs})
        fix, adj = element.attributes.get("fix", ""), element.attributes.get("adj", "")
        if "z" in (fix + adj).lower():
            self.with_height.add(name)
            mark = replace(mark, role="fixed" if "z" in fix.lower() else "datum" if "Z" in adj else "new")
        self.marks[name] = mark if z is None else replace(mark, height_m=z)
        return name

    def _differences(self, cluster: Element) -> None:
        elements, first = list(cluster.named("dh")), len(self.runs)
        self.skipped.update(child.name for child in cluster.children if child.name not in ("dh", "cov-mat"))
        band = self._band(cluster, len(elements))
        for position, element in enumerate(elements):
            with self.at(element):
                if unknown := element.attributes.keys() - {"from", "to", "val", "stdev", "dist", "extern"}:
                    raise InputError(_("<dh> has no attribute “{name}”.").format(name=min(unknown)))
                if "from" in cluster.attributes:
                    element.attributes.setdefault("from", cluster.attributes["from"])
                km, given = _number(element, "dist"), _number(element, "stdev")
                if not band and given is None and km is None:
                    raise InputError(_("<dh> needs stdev, dist or a covariance matrix."))
                sigma = (
                    band[0][position]
                    if band
                    else (self.sigma_km * sqrt(abs(km or 0)) if given is None else abs(given)) / 1e3
                )
                ends = (clean_name(_required(element, end)) for end in ("from", "to"))
                dh, length = parse_number(_required(element, "val")), None if km is None else round(km * 1e3, 9)
                self.runs.append(checked_run(Run(0, next(ends), next(ends), dh, None, length, sigma, row=element.row)))
        self.run_correlations += [(first + a, first + b, rho) for a, b, rho in band[1]] if band else []

    def _coordinates(self, cluster: Element) -> None:
        rows: list[str | None] = []  # the point whose height each row of the matrix is about
        for element in cluster.named("point"):
            with self.at(element):
                name = self._point(element)
            plane = "x" in element.attributes and "y" in element.attributes
            rows += [None, None] * plane + [name] * ("z" in element.attributes)
            self.skipped.update(["x, y"] * plane)
        band = self._band(cluster, len(rows))
        if band is None:
            raise InputError(_("<coordinates> needs a covariance matrix."))
        for point, sigma in zip(rows, band[0], strict=True):
            if point in self.observed:
                raise InputError(_("The height of {name} is observed twice.").format(name=point))
            if point:
                self.observed[point] = (self.marks[point].height_m or 0.0, sigma)
        self.mark_correlations += [(one, two, rho) for a, b, rho in band[1] if (one := rows[a]) and (two := rows[b])]

    def _band(self, cluster: Element, size: int) -> Band | None:
        matrix = next(cluster.named("cov-mat"), None)
        if matrix is None:
            return None
        with self.at(matrix):
            dim, width = (parse_number(_required(matrix, name)) for name in ("dim", "band"))
            values = [parse_number(word) for word in "".join(matrix.pieces).split()]
            if (
                dim != size
                or not 0 <= width < size
                or width % 1
                or len(values) != dim * (width + 1) - width * (width + 1) / 2
            ):
                cause = _("The covariance matrix does not fit its {size} observations.")
                raise InputError(cause.format(size=size))
            return _correlations(values, size, int(width))

    def _finish(self) -> FileContent:
        book, marks = self.book, self.marks
        if not self.runs:
            raise InputError(_("The file holds no height differences."), book.file)
        for name, (height, sigma) in self.observed.items():
            if marks[name].role != "fixed":
                marks[name] = replace(marks[name], role="weighted", height_m=height, sigma_m=sigma)
        if blind := [name for name, mark in marks.items() if mark.role == "datum" and mark.height_m is None]:
            book.warn(
                N_("These datum points have no height and are taken as new marks: {names}."), None, names=listing(blind)
            )
        used = dict.fromkeys(name for run in self.runs for name in (run.start, run.end))
        if undeclared := [name for name in used if name not in self.with_height]:
            template = N_("Gama would leave out the runs at these undeclared points, but here they are used: {names}.")
            book.warn(template, None, names=listing(undeclared))
        if self.skipped:
            template = N_("The file is not pure leveling, so Gama's heights may differ. Not used: {records}.")
            book.warn(template, None, records=listing(f"{name} ({count})" for name, count in self.skipped.items()))
        if (
            min([run.sigma_m or 1.0 for run in self.runs] + [sigma for _h, sigma in self.observed.values()])
            < _IMPLAUSIBLE_M
        ):
            book.warn(
                N_("Some σ are below 0.005 mm. Were they written in metres? Gama's unit is the millimetre."), None
            )

        kept = {}
        for name, mark in marks.items():
            if mark.role == "new" or name in blind:
                mark = replace(mark, role="new", height_m=None)  # only an approximation
            if mark.role != "new" or (name in used and mark.coordinates):
                try:
                    kept[name] = checked_mark(name, mark)
                except InputError as error:
                    raise InputError(error.cause, book.file) from None
        source = Source(book.file, "gama", notices=tuple(book.notices))
        return FileContent(
            source, (), tuple(self.runs), kept, tuple(self.run_correlations), tuple(self.mark_correlations)
        )


def _correlations(values: list[float], size: int, width: int) -> Band:
    import numpy as np
    from scipy import linalg

    places = [(i, j) for i in range(size) for j in range(i, min(i + width + 1, size))]
    banded = np.zeros((width + 1, size))
    for (i, j), value in zip(places, values, strict=True):
        banded[j - i, i] = value
    try:
        linalg.cholesky_banded(banded, lower=True)
    except linalg.LinAlgError:
        raise InputError(_("The covariance matrix is not positive definite.")) from None
    sigma = np.sqrt(banded[0]).tolist()
    pairs = [
        (i, j, value / sigma[i] / sigma[j]) for (i, j), value in zip(places, values, strict=True) if i != j and value
    ]
    return [value / 1e3 for value in sigma], pairs
