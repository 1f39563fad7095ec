"""A batch's Parr results go into the records, each burn once."""

from dataclasses import dataclass, replace
from pathlib import Path

from bombcal.commands._batch_folder import quoted
from bombcal.commands._config import users_data_dir
from bombcal.config import DEFAULT_CONFIG
from bombcal_calc import Batch


@dataclass(frozen=True)
class Kept:
    """`run_ids` are in the batch's order, with None for a run that has no record."""

    data_dir: Path
    run_ids: tuple[int | None, ...]
    new: int
    warnings: tuple[str, ...]

    @property
    def words(self) -> str:
        numbers = [str(number) for number in self.run_ids if number]
        return (
            f"The Parr results are in the records in {self.data_dir}, as "
            f"run{'s' * (len(numbers) > 1)} {', '.join(numbers)} ({self.new} new). For a table:\n\n"
            f"  bombcal export results.xlsx --data-dir {quoted(self.data_dir)}"
        )


def usual_data_dir() -> Path:
    """The instrument's records on an instrument, and elsewhere those of `bombcal start`."""
    return DEFAULT_CONFIG.parent if DEFAULT_CONFIG.parent.is_dir() else users_data_dir()


def keep_parr_results(batch: Batch, data_dir: Path) -> Kept | None:
    """With none in the batch, the records are not even opened."""
    parr = {at: run for at, run in enumerate(batch.runs) if run.entry.rise_k and not run.problem}
    if not parr:
        return None
    from bombcal_records import Store

    with Store(data_dir) as store:
        earlier = [store.imports.record_of(run.entry) for run in parr.values()]
        run_ids = store.imports.keep_batch(
            replace(batch, runs=tuple(parr.values())),
            earlier,
            bomb_id=None,
            mode="isoperibol",
            operator="",
        )
    warnings = tuple(
        f"{run.label} is kept already, as run {record.run_id}, with other inputs. That record is "
        "left as it is: correct it under Findings, on its page."
        for run, record in zip(parr.values(), earlier, strict=True)
        if record and record.inputs.sample != run.entry.sample
    )
    by_place = dict(zip(parr, run_ids, strict=True))
    in_order = tuple(map(by_place.get, range(len(batch.runs))))
    return Kept(data_dir, in_order, earlier.count(None), warnings)
