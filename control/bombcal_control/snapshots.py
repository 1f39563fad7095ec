"""The instrument at one instant, for the pages and for scripts."""

from bombcal_control.activity import Activity
from bombcal_control.messages import Snapshot
from bombcal_control.notices import notice
from bombcal_control.procedures.selftest import standards_met_by
from bombcal_control.run.live_fits import BURNS_NEEDED
from bombcal_control.run.periods import drift_k_per_min
from bombcal_control.safety.igniter import Phase


def describe(activity: Activity, *, simulated: bool) -> Snapshot:
    shared, now_s, igniter = activity.shared, activity.now_s, activity.job.igniter
    settings, thermometers, learned = shared.settings, shared.thermometers, shared.learned
    switching, run, procedure = shared.switching, activity.latest_run, activity.latest_procedure
    switches, supply, recent = switching.switches, switching.supply, thermometers.recent(30)
    bucket_c, jacket_c = thermometers.shown_c()
    awaits_firing = igniter is not None and igniter.phase is Phase.WAITING
    obstacle = run.run.obstacle if run and run is activity.job else None
    blockers = map(notice, switching.decision.blockers if awaits_firing else ())
    return Snapshot(
        state=shared.machine.state,
        simulated=simulated,
        bucket_c=bucket_c,
        jacket_c=jacket_c,
        drift_k_per_min=drift_k_per_min(recent) if recent[29:] and bucket_c is not None else None,
        supply_v=supply.voltage_v if supply and now_s - supply.time_s < 1 else None,
        heater_duty=shared.thermostat.pid.duty,
        lid_closed=switches.lid_closed,
        key_armed=switches.key_armed,
        button_held=switches.button_held,
        estop_clear=switches.estop_clear,
        blockers=(*filter(None, [obstacle]), *blockers),
        stop_reason=activity.stop_reason_now,
        countdown_s=igniter.countdown_s(now_s) if igniter else None,
        stand_clear_s=max(0.0, activity.stand_clear_until_s - now_s),
        run=run.run.status(run is activity.job, run.checklist_done) if run else None,
        progress=procedure.progress if procedure else None,
        modes=settings.modes,
        default_mode=settings.default_mode,
        start_water_c=shared.thermostat.start_water_c(),
        probe_noise_k=thermometers.bucket.noise_k,
        standards_met=standards_met_by(thermometers),
        reference_points=len(learned.reference_points),
        tuned=learned.tuned,
        early_available=any(len(burns) >= BURNS_NEEDED for burns in learned.burns.values()),
        build=settings.build,
        probe_problem=notice(code) if (code := thermometers.bucket.problem) else None,
        live_bomb=activity.live_bomb,
        record_problem=notice(activity.record_problem) if activity.record_problem else None,
        probe_line=thermometers.bucket.probe.line,
    )
