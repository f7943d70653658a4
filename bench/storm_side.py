"""Solves one case with Storm, under each of its options in turn, and keeps the fastest."""

import multiprocessing
import os
import signal
import time
import warnings
from multiprocessing.connection import Connection

import stormpy
import stormpy.dft
from cases import CAP_SECONDS, Case, Run, resident_megabytes

WARM_UP = """{"toplevel": "0",
              "nodes": [{"data": {"id": "0", "name": "A", "type": "be", "rate": "1", "dorm": "1"}}]}"""
MOST_RUNS = 3
LONG_SECONDS = 0.3


def solve(case: Case, modules: bool, symmetry: bool, cap: float, pipe: Connection) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # Storm logs to standard output.
    warnings.simplefilter("ignore")
    # Storm's default is the minimum over the orders of dependencies.
    formula = 'Tmin=? [F "failed"]' if case.time is None else f'Pmin=? [F<={case.time} "failed"]'
    properties = stormpy.parse_properties(formula)
    environment = stormpy.dft.DftEnvironment()
    environment.analysis_environment.use_modularisation = modules
    environment.model_builder_environment.use_symmetry_reduction = symmetry
    stormpy.dft.analyze_dft(stormpy.dft.load_dft_json_string(WARM_UP), properties)
    load = (
        stormpy.dft.load_dft_json_file if case.path.suffix == ".json" else stormpy.dft.load_dft_galileo_file
    )
    before = resident_megabytes("VmRSS")
    times: list[float] = []
    try:
        while len(times) < MOST_RUNS and sum(times) < LONG_SECONDS:
            signal.setitimer(signal.ITIMER_PROF, cap)  # Its signal ends the process.
            started = time.thread_time()
            tree = stormpy.dft.prepare_for_analysis(load(str(case.path)))
            value = float(stormpy.dft.analyze_dft(tree, properties, environment=environment)[0])
            times.append(time.thread_time() - started)
            peak = resident_megabytes("VmHWM")
            options = "+".join(name for name, on in (("modules", modules), ("symmetry", symmetry)) if on)
            pipe.send(Run("solved", min(times), value, peak, peak - before, options or "plain"))
    except Exception as problem:
        pipe.send(Run("refused", note=str(problem)[:200]))


def in_child(case: Case, modules: bool, symmetry: bool, cap: float) -> Run:
    reader, writer = multiprocessing.Pipe(duplex=False)
    child = os.fork()
    if child == 0:
        try:
            solve(case, modules, symmetry, cap, writer)
        finally:
            os._exit(0)
    writer.close()
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    run = Run("timeout", cap) if code == -signal.SIGPROF else Run("refused", note=f"ended with status {code}")
    try:
        while True:
            run = reader.recv()
    except EOFError:
        return run


def run_storm(case: Case) -> Run:
    # Modularisation applies to probabilities only.
    first, *others = [
        (m, s) for s in (True, False) for m in ((False,) if case.time is None else (True, False))
    ]
    best = in_child(case, *first, CAP_SECONDS)
    if best.status == "timeout":
        return best  # The other options build the same states, or more.
    for modules, symmetry in others:
        run = in_child(
            case, modules, symmetry, best.seconds + 0.01 if best.status == "solved" else CAP_SECONDS
        )
        if run.status == "solved" and (best.status != "solved" or run.seconds < best.seconds):
            best = run
    return best
