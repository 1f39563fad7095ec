"""The controller's process."""

import gc
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from bombcal.config import Config
from bombcal.processes.addresses import problem_file, tell_the_screen
from bombcal.processes.command_link import CommandServer
from bombcal.processes.lease_link import ControllerEnd
from bombcal.processes.records_watch import RecordsWatch
from bombcal.processes.service import Service, open_board
from bombcal.recorder import Recorder
from bombcal_control.controller import Controller
from bombcal_control.loop import Clock, run_loop
from bombcal_control.messages import Restart
from bombcal_hal.errors import HardwareError
from bombcal_hal.hardware import Hardware, open_hardware
from bombcal_records import RecordsError, Store

THREAD_TURN_S = 0.0002  # how long a fit or the recorder can keep the loop from the interpreter


def run(config: Config, is_outdated: Callable[[], bool] = lambda: False) -> None:
    service = Service()
    try:
        with Store(config.data_dir, patient=True) as store:
            board, clock = open_board(config)
            control(service, config, store, open_hardware(board, config), clock, is_outdated)
    except Exception as error:
        expected = isinstance(error, HardwareError | OSError | RecordsError)
        cause = str(error) if expected else f"It stopped on an error in bombcal: {error!r}"
        tell_the_screen(config.run_dir, cause)
        raise


def control(
    service: Service,
    config: Config,
    store: Store,
    hardware: Hardware,
    clock: Clock,
    is_outdated: Callable[[], bool] = lambda: False,
) -> None:
    watch = RecordsWatch(store, config)
    recorder, executor = Recorder(store, config, watch.require_same), ThreadPoolExecutor(1, "fits")
    controller = Controller(
        hardware,
        ControllerEnd(config.run_dir),
        config,
        learned=watch.learned,
        emit=recorder.emit,
        executor=executor,
        simulated=config.simulation is not None,
        now_s=clock.now_s(),
    )
    commands = CommandServer(config.run_dir, recorder.latest_run)
    if is_outdated():  # Settings were saved while this was starting, and could not be told.
        controller.handle(Restart())

    def step(now_s: float) -> None:
        controller.take_record_problem(watch.problem or recorder.problem)
        if watch.outdated:  # It is refused until nothing is running.
            controller.handle(Restart())
        controller.step(now_s)
        commands.answer(controller)

    sys.setswitchinterval(THREAD_TURN_S)
    gc.freeze()  # A full collection over all that is imported would take several steps.
    problem_file(config.run_dir).unlink(missing_ok=True)
    watch.start()
    service.ready(config.run_dir, "controller")
    try:
        run_loop(
            step,
            controller.period_s,
            clock,
            lambda: service.keep_going() and not controller.restart_wanted,
        )
    finally:
        controller.shut_down()
        time.sleep(0.1)  # for the last answer to leave
        recorder.close()
        watch.stop()
        executor.shutdown(cancel_futures=True)
