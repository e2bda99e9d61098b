"""Table 1 for reading: its columns, its cells and the notes below it."""

from collections.abc import Iterator, Sequence

from ...instances._sets.published import CRAMA_SPIEKSMA_URL
from ...support._layouts import Cells
from .rows import Summary, TableRow

TABLE_1_METHODS = ("best_of_three", "combined", "pool")
PUBLISHED_COLUMNS = {
    "optimum": "c*",
    "c_ij": "x_IJ",
    "c_ik": "x_IK",
    "c_jk": "x_JK",
    "best_of_three": "best of 3",
    "combined": "combined",
}


def table1_cells(rows: Sequence[TableRow]) -> Cells:
    source = "stand-in" if rows[0]["stand_in"] else "file"
    headings = {
        "instance": source,
        "n": "n",
        **PUBLISHED_COLUMNS,
        "pool": "pool",
        "pool_size": "|W|",
    }
    cells = [list(headings.values())]
    for row in rows:
        cells.append([_beside_published(row, key) for key in headings])
    return cells


def _beside_published(row: TableRow, key: str) -> str:
    measured = row[key]
    published = row.get(f"published_{key}")
    if published is None:
        return str(measured)
    if published == measured:
        return f"{measured} ({published})"
    return f"{measured} ({published}) !"


def table1_notes(summary: Summary, repeats: int, *, stand_ins: bool, failed: bool) -> Iterator[str]:
    source = "the stand-ins" if stand_ins else "these files"
    yield (
        f"Mean deviation from c*, measured on {source}: "
        f"{_means(summary)}; exact pool {summary['deviation_pool']:.3f} %."
    )
    yield f"Published, on the original files: {_means(summary['published'])}."
    if summary["spread"] is not None:
        for key, spread in summary["spread"].items():
            yield (
                f"Over {repeats} seeds, {key.replace('_', ' ')}: mean {spread['mean']:.3f}, "
                f"sd {spread['sd']:.3f}, from {spread['min']:.4g} to {spread['max']:.4g}."
            )
    if not failed:
        yield "Every c* and pool has a checked certificate; CBC confirmed every combination."
    if stand_ins:
        yield f"For the paper's instances, give --data DIR with the files from {CRAMA_SPIEKSMA_URL}"
    else:
        yield (
            "Published values are in brackets, and ! marks a difference. Only c* must agree: "
            "the heuristic's values depend on ties."
        )
    if summary["missing"]:
        yield f"Missing files: {', '.join(summary['missing'])}."


def _means(summary: Summary) -> str:
    return (
        f"best of three {summary['deviation_best_of_three']:.3f} %, "
        f"combined {summary['deviation_combined']:.3f} %, "
        f"better on {summary['improved']} of {summary['instances']}"
    )
