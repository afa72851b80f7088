"""An analysis as JSON. The keys are a contract: add, but never rename or remove."""

from functools import partial
from itertools import pairwise
from typing import Any

import msgspec
import numpy as np

from levelgui.cli.findings import findings_json
from levelgui.engine.analysis import Analysis
from levelgui.engine.blunders import Diagnosis, Suspect
from levelgui.engine.lines import Closure, LevelLine
from levelgui.report.document import Unit, scaled
from levelgui.report.network import cause_text, whole_cause_text
from levelgui.report.signing import class_text, verdict_message, word


def _records(**columns: Any) -> list[Any]:
    """As structs, which take a third of the time and memory of dicts."""
    names = {f"field{i}": name for i, name in enumerate(columns)}
    record = msgspec.defstruct("Record", list(names), rename=names, gc=False)
    return list(
        map(record, *(column.tolist() if isinstance(column, np.ndarray) else column for column in columns.values()))
    )


def analysis_json(analysis: Analysis) -> dict[str, object]:
    runs, reliability, test = analysis.runs, analysis.reliability, analysis.test
    edge_of, proof = analysis.network.edge_of, analysis.guaranteed.proof
    edges = np.array([edge_of.get(run.id, -1) for run in runs], dtype=np.intp)
    place = {run.id: i for i, run in enumerate(runs)}
    positions = np.array([place[run.id] for run in analysis.network.runs], dtype=np.intp)  # of each edge in the input
    whole = [{"kind": cause.kind, "text": whole_cause_text(cause)[0]} for cause in analysis.whole_causes]
    known = [analysis.known.get(name) for name in analysis.network.names]

    def per_run(values: Any, blank: object = np.nan) -> Any:
        return np.append(values, blank)[edges]  # type: ignore[call-overload]

    return {
        "verdict": {
            "state": analysis.verdict.state,
            "text": f"{verdict_message(analysis).detail} {class_text(analysis)}".strip(),
            "unchecked_runs": [place[run.id] for run in analysis.unchecked],
            "class_met": analysis.class_met and analysis.class_met.name,
        },
        "findings": findings_json(analysis.verdict, partial(word, analysis)),
        "lines": [_line(analysis, line, place) for line in analysis.lines],
        "points": _records(
            name=analysis.network.names,
            height_m=analysis.adjustment.heights,
            sd_mm=analysis.height_sd_apriori * analysis.sd_scale * 1e3,
            sd_apriori_mm=analysis.height_sd_apriori * 1e3,
            low_m=analysis.guaranteed.low,
            high_m=analysis.guaranteed.high,
            tied=analysis.network.tied,
            known_m=[height and height.known_m for height in known],
            difference_mm=[height and height.difference_m * 1e3 for height in known],
        ),
        "intermediates": [
            {
                "name": point.name,
                "height_m": point.height_m,
                "sd_mm": point.sd_m(analysis.sd_scale) * 1e3,
                "sd_apriori_mm": point.sd_apriori_m * 1e3,
                "sights": point.sights,
                "spread_mm": point.spread_m * 1e3,
                "tied": not analysis.zero_of(point.name),
                "known_m": (height := analysis.known.get(point.name)) and height.known_m,
                "difference_mm": height and height.difference_m * 1e3,
            }
            for point in analysis.sighted
        ],
        "runs": _records(
            **{"from": [run.start for run in runs]},
            to=[run.end for run in runs],
            dh_m=[run.dh_m for run in runs],
            sigma_mm=per_run(analysis.network.sigma * 1e3),
            residual_mm=per_run(analysis.adjustment.residual * 1e3),
            redundancy=per_run(reliability.redundancy),
            w=per_run(reliability.w),
            found_mm=per_run(reliability.found * 1e3),
            mdb_mm=per_run(reliability.mdb * 1e3),
            external_mm=per_run(reliability.external * 1e3),
            identifiable=per_run(reliability.identifiable, False),
            used=[run.enabled and run.dh_m is not None and run.id not in analysis.set_aside for run in runs],
            correction_mm=[analysis.corrections.totals.get(run.id, 0.0) * 1e3 for run in runs],
            min_mm=per_run(analysis.intervals.low * 1e3),
            max_mm=per_run(analysis.intervals.high * 1e3),
            detection_probability=per_run(analysis.intervals.probability),
            stations=[run.station_count for run in runs],
            row=[run.row for run in runs],
        ),
        "polygons": _polygons(analysis, positions),
        "polygons_complete": analysis.search.complete,
        "polygons_expected_to_fail": analysis.polygons.expected_failures,
        "station_limit": analysis.search.station_limit,
        "suspects": [
            _suspect(*pair, positions, whole) for pair in zip(analysis.suspects, analysis.diagnoses, strict=True)
        ],
        "whole_causes": whole,
        "field_checks": [
            {"kind": b.kind, "run": place[b.run.id], "station": b.station, "value_m": b.value_m, "limit_m": b.limit_m}
            for b in analysis.field.breaches
        ],
        "forward_back": [
            {
                "runs": [place[p.forward.id], place[p.back.id]],
                "sections": [[place[run.id] for run in analysis.sections.runs_of(w)] for w in (p.forward, p.back)],
                "discrepancy_mm": p.discrepancy_m * 1e3,
                "limit_mm": p.limit_m * 1e3,
                "fails": p.fails,
            }
            for p in analysis.pairs
        ],
        "error_per_km_mm": scaled(analysis.field.error_per_km_m, 1e3),
        "sigma_doubted": analysis.blunders.sigma_doubted,
        "classes": [{"name": c.class_name, "runs": c.runs, "sigma_ratio": c.ratio} for c in analysis.classes],
        "benchmark_test": analysis.benchmark_test,
        "limits_conflict": proof
        and {"runs": positions[[step >> 1 for step in proof.walk(0)]].tolist(), "factor": analysis.guaranteed.factor},
        "degrees_of_freedom": analysis.adjustment.freedom,
        "sigma0_ratio": test and test.ratio,
        "chi_square": test and {"low": test.low, "high": test.high, "passes": test.passes},
        "p1": reliability.p1,
        "p2": reliability.p2,
        "p2_sampled": reliability.p2_sampled,
        "instrument_heights": analysis.typed_heights,
        "notices": [*(str(own.subject) for own in analysis.verdict.of_kind("table")), *map(str, analysis.notices)],
    }


def _closure(closure: Closure | None) -> dict[str, object]:
    return {
        "misclosure_mm": closure and closure.misclosure_m * 1e3,
        "allowed_mm": closure and closure.allowed_m * 1e3,
        "passes": closure and closure.passes,
        "own_misclosure_mm": closure and closure.own_misclosure_m * 1e3,
    }


def _line(analysis: Analysis, line: LevelLine, place: dict[int, int]) -> dict[str, object]:
    return {
        "file": line.file,
        "number": line.number,
        "name": line.source and line.source.name,
        "start": line.start,
        "end": line.end,
        "stations": line.stations,
        "length_m": line.length_m,
        "runs": [place[leg.run.id] for leg in line.legs],
        "closes_on": line.closes_on,
        **_closure(line.closure),
        "closures": [{"start": c.legs[0].start, "end": c.legs[-1].end, **_closure(c)} for c in line.closures],
        "rows": [
            {"point": row.point, "kind": row.kind, "correction_mm": row.correction_m * 1e3, "height_m": row.height_m}
            for row in analysis.sheet(line)
        ],
    }


def _polygons(analysis: Analysis, positions: Any) -> list[dict[str, Any]]:
    polygons = analysis.polygons
    walks = polygons.circuits.spelled_out(polygons.chains)
    is_run = walks.members < len(positions)
    members = positions[walks.members[is_run]].tolist()
    bounds = np.r_[0, np.cumsum(is_run)][walks.first].tolist()
    return _records(
        runs=[members[start:stop] for start, stop in pairwise(bounds)],
        misclosure_mm=polygons.misclosure * 1e3,
        tolerance_mm=polygons.tolerance * 1e3,
        fails=polygons.fails,
    )


def _suspect(suspect: Suspect, diagnosis: Diagnosis, positions: Any, whole: list[dict[str, str]]) -> dict[str, object]:
    return {
        "runs": positions[list(suspect.runs)].tolist(),
        "benchmarks": suspect.benchmarks,
        "size_mm": suspect.size_m * 1e3,
        "sd_mm": suspect.sd_m * 1e3,
        "w": suspect.w,
        "station_row": diagnosis.station and diagnosis.station.run.stations[diagnosis.station.first].row,
        "causes": whole
        or [
            {"kind": cause.kind, "text": cause_text(cause, Unit(), len(suspect.group) > 1)}
            for cause in diagnosis.causes
        ],
    }
