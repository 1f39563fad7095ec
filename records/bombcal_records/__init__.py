"""The lab's records: runs, bombs and calibrations in SQLite, with reports, exports and backups."""

from bombcal_records.backups.making import backup
from bombcal_records.backups.restoring import restore
from bombcal_records.errors import NotFound, RecordsError
from bombcal_records.export.document import run_document, run_json
from bombcal_records.export.report import report_pdf
from bombcal_records.export.run_file import readings_csv, run_csv, unsaved_csv
from bombcal_records.export.table import results_csv, results_xlsx
from bombcal_records.lab.bombs import Bomb, BombDetails, Service
from bombcal_records.lab.preferences import Preferences
from bombcal_records.lab.queue import QueuedSample
from bombcal_records.record import Determination, Inputs, Periods, Reading, Run, RunSummary, Status
from bombcal_records.runs.calibrations import AdoptedCalibration, RunChart
from bombcal_records.runs.quality import Comparison
from bombcal_records.runs.search import Page
from bombcal_records.runs.unsaved import UnsavedRun
from bombcal_records.storage.history import Change, FieldChange
from bombcal_records.store import Store

__all__ = [
    "AdoptedCalibration",
    "Bomb",
    "BombDetails",
    "Change",
    "Comparison",
    "Determination",
    "FieldChange",
    "Inputs",
    "NotFound",
    "Page",
    "Periods",
    "Preferences",
    "QueuedSample",
    "Reading",
    "RecordsError",
    "Run",
    "RunChart",
    "RunSummary",
    "Service",
    "Status",
    "Store",
    "UnsavedRun",
    "backup",
    "readings_csv",
    "report_pdf",
    "restore",
    "results_csv",
    "results_xlsx",
    "run_csv",
    "run_document",
    "run_json",
    "unsaved_csv",
]
