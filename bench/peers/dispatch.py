"""The model of bench/suites/dispatch.ts in CVXPY. Reads its data, and prints its time to build."""

import json
import sys
import time

import cvxpy as cp
import numpy as np


def main() -> None:
    request = json.load(sys.stdin)
    capacity, cost, ramp, demand = (
        np.array(request[name]) for name in ("capacity", "cost", "ramp", "demand")
    )
    times = []
    for _ in range(request["repeats"]):
        start = time.perf_counter()
        power = cp.Variable((len(capacity), len(demand)), nonneg=True)
        step = cp.diff(power, axis=1)
        constraints = [
            power <= capacity[:, None],
            cp.sum(power, axis=0) == demand,
            step <= ramp[:, None],
            step >= -ramp[:, None],
        ]
        cp.Problem(cp.Minimize(cp.sum(cost @ power)), constraints).get_problem_data(cp.CLARABEL)
        times.append(time.perf_counter() - start)
    print(min(times))


if __name__ == "__main__":
    main()
