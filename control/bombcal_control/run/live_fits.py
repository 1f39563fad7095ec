"""What is made of a run's readings while it goes on: predictions, and lessons for the next."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any

import numpy as np

from bombcal_calc import Burn, InputError, Known, Prediction, Trace, predict_rise
from bombcal_calc.curve.analysis import analyse
from bombcal_calc.curve.known import without_settling
from bombcal_calc.curve.learned.learning import learn
from bombcal_calc.curve.preparation import Marks
from bombcal_calc.trace import Floats
from bombcal_control.job import Shared
from bombcal_control.messages import Mode
from bombcal_control.run.sequence import RAPID_FROM_S, Run
from bombcal_control.thermal.bucket_drift import cooling_constant_per_min, own_drift_k_per_min
from bombcal_control.thermal.forecast import SHAPE_S, burn_shape_k
from bombcal_control.thermal.jacket_model import JacketModel, identify
from bombcal_control.thermometers import Second

EARLY_WITHIN_K = 0.002  # ASTM D5865 10.4.2
# Ours, for a rapid run: its 95 % interval, the settling's standard share of it, and its misfit.
RAPID_WITHIN_K, SETTLING_WITHIN_K, SETTLING_MISFIT = 0.004, 0.0013, 3.0
RAPID_LEAST_MAIN_S = 150.0
HEAD_WITHIN_K = 0.1  # ISO 1928 6.2.4
SPARE_POWER = 1.3  # to win back what the heater's lag loses
# Until tuning or an isoperibol run has measured it. The doubt takes in any jacketed bucket.
USUAL_COOLING = Known(cooling_constant_per_min=0.003, cooling_relative_uncertainty=0.35)
BURNS_NEEDED = 2
MISSED_SHARE, LONGEST_MAIN_S = 0.001, 1200.0
FIRST_PREDICTION_S = 60
REFIT_EVERY_S = 150
PROBING_S = 3 * REFIT_EVERY_S  # the longest that an unknown jacket is pulsed, while equilibrating


def trace_of(seconds: Sequence[Second]) -> Trace:
    table = np.array(seconds, dtype=float)
    return Trace(table[:, 0], table[:, 1], table[:, 2])


def _predict(
    seconds: Sequence[Second], burns: Sequence[dict[str, Any]], marks: Marks
) -> Prediction | None:
    try:
        learned = [Burn.from_dict(burn) for burn in burns]
        trace = trace_of(seconds)
        return predict_rise(trace, learned, fired_at_s=marks.fired_at_s, known=marks.known)
    except InputError:
        return None


def _can_predict_settling(seconds: Sequence[Second], known: Known) -> bool:
    try:
        settling = without_settling(trace_of(seconds), known, seconds[-1].time_s)[1]
    except InputError:
        return False
    return settling.standard_k <= SETTLING_WITHIN_K and settling.misfit <= SETTLING_MISFIT


def _misses_heat(seconds: Sequence[Second], marks: Marks, method: str) -> bool:
    try:
        analysis = analyse(trace_of(seconds), marks, method)
    except InputError:
        return False
    return -analysis.method_bias_k > max(MISSED_SHARE * analysis.rise.rise_k, analysis.scatter_k)


def _learn_burn(run: Run, rapid_known: Known) -> dict[str, Any]:
    trace = trace_of(run.read_since(run.fore_start_s))
    marks = Marks(fired_at_s=run.fired_at_s, main_end_s=run.main_end_s, known=run.known)
    since_lid = trace_of(run.read_since(run.stirred_since_s))
    return learn(trace, marks, run.method, (since_lid, rapid_known)).to_dict()


class LiveFits:
    def __init__(self, run: Run, shared: Shared) -> None:
        self._run, self._learned, self._pid = run, shared.learned, shared.thermostat.pid
        self._thermometers, self._background = shared.thermometers, shared.background
        self._remember, self._heater_w = shared.remember, shared.settings.jacket.heater_w
        self._kind = f"{run.request.mode.value} {run.method}"
        self.burns = shared.learned.burns.get(self._kind, [])
        self.can_end_early = self.tail_is_in = False
        self._unmatched, self._count = False, 0
        run.usual_main_s = shared.learned.main_periods_s.get(self._kind)
        run.rapid = run.request.rapid and len(self.burns) >= BURNS_NEEDED
        if run.request.rapid and not run.rapid:
            run.note("rapid-unlearned")
        self._ends_early = run.request.early or run.request.rapid

    def known(self) -> Known | None:
        """What calc needs besides this run's readings, if anything."""
        if self._run.rapid:
            return self._known_if_rapid()
        return self._known_cooling() if self._run.request.mode is Mode.ADIABATIC else None

    def _known_cooling(self) -> Known:
        per_min = self._learned.cooling_constant_per_min
        if self._run.request.mode is Mode.ADIABATIC and not per_min:
            return USUAL_COOLING
        return Known(cooling_constant_per_min=per_min)

    def _known_if_rapid(self) -> Known:
        return replace(
            self._known_cooling(),
            own_drift_k_per_min=self._learned.own_drifts_k_per_min.get(self._kind),
            lid_closed_at_s=self._run.stirred_since_s,
        )

    def step(self) -> None:
        """After each reading."""
        run, count, before = self._run, len(self._run.seconds), self._count
        self._count = count

        def passed(every_s: int) -> bool:
            return count // every_s > before // every_s

        if run.fired_at_s is None:
            unknown = not self._pid.model.measured
            self._pid.probing = unknown and count < PROBING_S and run.fore_start_s is None
            # New gains give the jacket a nudge, so a known one is refitted only early on.
            due = passed(REFIT_EVERY_S) and (unknown or before < REFIT_EVERY_S)
            if due and run.fore_start_s is None:
                self._refit_jacket(max(0.0, run.elapsed_s - 600), run.elapsed_s)
            stirred_s = run.elapsed_s - run.stirred_since_s
            if run.rapid and stirred_s >= RAPID_FROM_S and passed(10) and (known := self.known()):
                self._judge_settling(known)
        elif (
            passed(5 if self._ends_early else 20)
            and run.burning
            and run.main_end_s is None
            and run.elapsed_s - run.fired_at_s >= FIRST_PREDICTION_S
            and len(self.burns) >= BURNS_NEEDED
            and (self._ends_early or not run.prediction_k or run.prediction_k[1] > EARLY_WITHIN_K)
            and self._background.idle
        ):
            marks = Marks(fired_at_s=run.fired_at_s, known=run.known)
            work = partial(_predict, run.read_since(run.fore_start_s), self.burns, marks)
            self._background.start(work, self._predicted)

    def _judge_settling(self, known: Known) -> None:
        """Not once it is ready: in the `probe` build the burn may have begun unseen."""
        run = self._run
        if self._background.idle and not run.settling_is_known:
            work = partial(_can_predict_settling, run.read_since(run.stirred_since_s), known)
            self._background.start(work, partial(setattr, run, "settling_is_known"))

    def check_tail(self, main_end_s: float | None) -> None:
        """A lab's own calorimeter may give up heat for so long that its tail passes for steady."""
        run = self._run
        if (run.main_end_s or 0.0) - (run.fired_at_s or 0.0) >= LONGEST_MAIN_S:
            self.tail_is_in = True
        elif self._background.idle:
            marks = Marks(fired_at_s=run.fired_at_s, main_end_s=main_end_s, known=run.known)
            work = partial(_misses_heat, run.read_since(run.fore_start_s), marks, run.method)
            self._background.start(work, self._tail_checked)

    def _tail_checked(self, misses_heat: bool) -> None:
        self.tail_is_in = not misses_heat
        if misses_heat:
            self._run.lengthen_main_period()

    def conclude(self) -> None:
        """Learn from a run that has come to its result."""
        run, learned, fired_at_s = self._run, self._learned, self._run.fired_at_s or 0.0
        energy_j = run.request.charge.expected_energy_j
        if energy_j > 0 and (shape_k := burn_shape_k(run.since(fired_at_s - 120), fired_at_s)):
            learned.add_shape(shape_k, energy_j)
        if run.main_end_s is not None:
            if self._ends_early and self._unmatched:
                run.note("curve-unmatched")
            if not run.rapid:
                self._learn_periods(fired_at_s, run.main_end_s)
                work = partial(_learn_burn, run, self._known_if_rapid())
                self._background.start(work, self._burn_learned)
        if run.request.mode is Mode.ADIABATIC:
            self._refit_jacket(fired_at_s - 60, fired_at_s + 2 * SHAPE_S)
        self._remember()

    def _learn_periods(self, fired_at_s: float, main_end_s: float) -> None:
        run, learned, kind = self._run, self._learned, self._kind
        main_s = min(round(main_end_s - fired_at_s), run.periods.longest_main_s)
        learned.main_periods_s = {kind: main_s} | learned.main_periods_s
        if "jacket" not in self._thermometers.fitted:
            return
        fore = [second for second in run.since(run.fore_start_s) if second.time_s < fired_at_s]
        per_min, spells = learned.cooling_constant_per_min, [fore, run.since(main_end_s)]
        if run.request.mode is Mode.ADIABATIC:  # Its head varies only at the start.
            stirred = [s for s in run.since(run.stirred_since_s + 30) if s.time_s < fired_at_s]
            noise_k = self._thermometers.bucket.noise_k or 0.0
            per_min = per_min or cooling_constant_per_min(
                [stirred], None, most_misfit_k=1.2 * noise_k
            )
            spells = [fore[len(fore) // 3 :]]
        else:
            per_min = cooling_constant_per_min(spells, per_min)
        drift = own_drift_k_per_min(
            spells, per_min or USUAL_COOLING.cooling_constant_per_min or 0.0
        )
        drift = fmean([drift, learned.own_drifts_k_per_min.get(kind, drift)])
        learned.cooling_constant_per_min = per_min
        learned.own_drifts_k_per_min = learned.own_drifts_k_per_min | {kind: drift}

    def jacket_facts(self) -> dict[str, float]:
        """The thermal head through the main period, and the heat that it leaked (ISO 1928 A.6)."""
        run = self._run
        table = np.array(run.since(run.fore_start_s), dtype=float)
        time_s, bucket_c, jacket_c = table[:, 0], table[:, 1], table[:, 2]
        main = (time_s >= (run.fired_at_s or 0.0)) & (time_s <= (run.main_end_s or run.elapsed_s))
        lagging_k = self._learned.jacket_probe_slower_s * np.gradient(bucket_c, time_s)
        head_k = (jacket_c + lagging_k * (run.request.mode is Mode.ADIABATIC) - bucket_c)[main]
        area_k_min = float(head_k.mean() * np.ptp(time_s[main]) / 60)
        smooth = np.full(5, 1 / 5)  # so that the probes' noise does not pass for a head
        facts = {
            "peak_head_k": float(np.abs(np.convolve(head_k, smooth, "valid")).max()),
            "head_area_k_min": area_k_min,
        }
        if run.request.mode is not Mode.ADIABATIC:
            facts["jacket_span_k"] = float(np.ptp(np.convolve(jacket_c, smooth, "valid")))
        elif facts["peak_head_k"] > HEAD_WITHIN_K + 3 * (self._thermometers.jacket.noise_k or 0.0):
            self._explain_head(facts["peak_head_k"], bucket_c[main])
        if per_min := (run.known or self._learned).cooling_constant_per_min:
            estimate_j_per_k = run.request.charge.expected_energy_j / run.observed_rise_k()
            capacity_j_per_k = run.request.heat_capacity_j_per_k or estimate_j_per_k
            facts["leaked_heat_j"] = capacity_j_per_k * per_min * area_k_min
        return facts

    def _explain_head(self, head_k: float, bucket_c: Floats) -> None:
        model = self._pid.model
        if model.measured and len(bucket_c) > 20:
            steepest_k_per_s = float((bucket_c[10:] - bucket_c[:-10]).max()) / 10
            share = (SPARE_POWER * steepest_k_per_s + model.loss_k_per_s) / model.rate_k_per_s
            code = "heater-too-small" if share > 1 else "heater-too-slow"
            self._run.note(code, head_k=head_k, needed_w=round(share * self._heater_w, -1))

    def _predicted(self, prediction: Prediction | None) -> None:
        run = self._run
        self._unmatched = prediction is not None and not prediction.matches
        if prediction is None or self._unmatched or not run.burning:
            run.prediction_k = None
            return
        rise = prediction.rise
        run.prediction_k = (rise.rise_k, rise.uncertainty_k)
        within_k = EARLY_WITHIN_K
        if run.rapid and run.elapsed_s - (run.fired_at_s or 0.0) >= RAPID_LEAST_MAIN_S:
            within_k = RAPID_WITHIN_K
        self.can_end_early = self._ends_early and rise.uncertainty_k <= within_k

    def _burn_learned(self, burn: dict[str, Any]) -> None:
        self._learned.add_burn(self._kind, burn)
        self._remember()

    def _refit_jacket(self, start_s: float, end_s: float) -> None:
        if not self._learned.tuned and self._run.request.mode is not Mode.STATIC:
            history, zero_s = list(self._thermometers.history), self._run.started_s
            work = partial(identify, history, zero_s + start_s + 2, zero_s + end_s, self._pid.model)
            self._background.start(work, self._jacket_fitted)

    def _jacket_fitted(self, model: JacketModel | None) -> None:
        if model is not None:
            self._learned.jacket = model
            self._pid.retune(model)
            self._remember()
