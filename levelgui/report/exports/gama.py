"""The network as input for GNU Gama."""

from xml.sax.saxutils import escape, quoteattr

import numpy as np

from levelgui.arrays import Ints
from levelgui.engine.analysis import Analysis
from levelgui.i18n import N_, _
from levelgui.model import InputError, Mark, notice
from levelgui.model.notices import listing
from levelgui.report.exports.points import Export


def _covariance(analysis: Analysis, edges: Ints) -> str:
    block = analysis.network.covariance[edges][:, edges].tocoo()
    band, size, rows = int(abs(block.row - block.col).max()), len(edges), block.tocsr()
    values = (rows[[i]][:, i : i + band + 1].toarray()[0] * 1e6 for i in range(size))
    return (
        f'<cov-mat dim="{size}" band="{band}">\n'
        + "\n".join(" ".join(f"{v:.15g}" for v in row) for row in values)
        + "\n</cov-mat>"
    )


def gama_xml(analysis: Analysis) -> Export:
    """The observations as they were adjusted: corrected, averaged if so chosen, and without the disabled ones."""
    network, marks, runs = analysis.network, analysis.project.marks, len(analysis.network.runs)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gama-local xmlns="http://www.gnu.org/software/gama/gama-local">\n<network axes-xy="ne">',
        f"<description>{escape(''.join(filter(str.isprintable, analysis.project.title)))}</description>",
        '<parameters sigma-apr="1" sigma-act="aposteriori" tol-abs="1000000000"/>\n<points-observations>',
    ]
    for i, name in enumerate(network.names):
        height = analysis.adjustment.heights[i] if np.isnan(network.known[i]) else network.known[i]
        status = 'fix="z"' if network.fixed[i] else 'adj="Z"' if network.datum[i] else 'adj="z"'
        xy = marks.get(name, Mark()).coordinates
        plane = f' x="{xy[1]!r}" y="{xy[0]!r}"' if xy else ""
        remark = "" if network.tied[i] else " <!-- not tied -->"
        lines.append(f'<point id={quoteattr(name)}{plane} z="{height:.15g}" {status}/>{remark}')
    lines.append("<height-differences>")
    joining = np.flatnonzero(network.start[:runs] != network.end[:runs])
    if not len(joining):
        raise InputError(_("Gama cannot take a run from a mark to itself, and there is no other."))
    for edge in joining.tolist():
        run = network.runs[edge]
        value, length = (
            (run.dh_m or 0.0) + network.correction[edge],
            f' dist="{run.length_m / 1e3:.12g}"' if run.length_m else "",
        )
        lines.append(
            f'<dh from={quoteattr(run.start)} to={quoteattr(run.end)} val="{value:.15g}" '
            f'stdev="{network.sigma[edge] * 1e3:.15g}"{length}/>'
        )
    lines += [_covariance(analysis, joining)] if network.correlation[:runs].nnz else []
    lines.append("</height-differences>")
    if network.edge_count > runs:
        observed = (
            f'<point id={quoteattr(network.names[i])} z="{network.known[i]:.15g}"/>' for i in network.end[runs:]
        )
        lines += [
            "<coordinates>",
            *observed,
            _covariance(analysis, np.arange(runs, network.edge_count)),
            "</coordinates>",
        ]
    lines.append("</points-observations>\n</network>\n</gama-local>\n")
    left_out = [run.label for run in analysis.cycle.runs if run.planned or not run.enabled]
    said = (
        [notice(N_("Disabled and planned runs are not exported: {runs}."), runs=listing(left_out))] if left_out else []
    )
    if loops := [run.label for run in network.runs if run.start == run.end]:
        template = N_("Gama cannot take a run from a mark to itself, so its σ0 will differ. Left out: {runs}.")
        said.append(notice(template, runs=listing(loops)))
    if analysis.sighted:
        said.append(
            notice(
                N_("Intermediate points are not exported: {names}."), names=listing(p.name for p in analysis.sighted)
            )
        )
    return "\n".join(lines).encode(), said
