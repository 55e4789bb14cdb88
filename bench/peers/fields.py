"""The models of bench/fields.ts in CVXPY. Reads their data, and prints each optimum and time."""

import json
import sys
import time
import warnings
from collections.abc import Callable

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]


def finance(returns: Array, mean: Array) -> cp.Problem:
    w = cp.Variable(len(mean), nonneg=True)
    gain = mean @ w - 0.01 * cp.sum(cp.power(w, 1.5))
    return cp.Problem(cp.Maximize(gain), [cp.sum(w) == 1, cp.sum_largest(-returns @ w, 15) <= 0.3])


def statistics(A: Array, b: Array) -> cp.Problem:
    x = cp.Variable(A.shape[1])
    return cp.Problem(cp.Minimize(cp.sum(cp.huber(A @ x - b)) + 5 * cp.norm1(x)))


def learning(X: Array, y: Array) -> cp.Problem:
    w, bias = cp.Variable(X.shape[1]), cp.Variable()
    loss = cp.sum(cp.pos(1 - cp.multiply(y, X @ w + bias)))
    return cp.Problem(cp.Minimize(loss + cp.sum_squares(w)))


def control(A: Array, B: Array, start: Array, Q: Array) -> cp.Problem:
    x, u = cp.Variable((51, 6)), cp.Variable((50, 2))
    constraints, costs = [x[0] == start], []
    for k in range(50):
        constraints += [x[k + 1] == A @ x[k] + B @ u[k], cp.norm_inf(u[k]) <= 0.3]
        costs.append(cp.sum_squares(x[k + 1]) + cp.quad_form(u[k], Q))
    return cp.Problem(cp.Minimize(cp.sum(costs)), constraints)


def signals(y: Array) -> cp.Problem:
    x = cp.Variable(len(y))
    return cp.Problem(cp.Minimize(cp.sum_squares(x - y) + 20 * cp.norm1(cp.diff(x, 2))))


def logistics(towns: Array, demand: Array) -> cp.Problem:
    depots = cp.Variable((2, 2))
    trips = [demand[k] * cp.norm(depots[k % 2] - town) for k, town in enumerate(towns)]
    return cp.Problem(cp.Minimize(cp.sum(trips)), [depots[0, 0] - depots[1, 0] >= 5])


def networks(links: Array, capacity: Array) -> cp.Problem:
    rate = cp.Variable(len(links) // 3)
    entries = (np.ones(len(links)), (links, np.arange(len(links)) // 3))
    uses = sparse.csr_array(entries, shape=(len(capacity), rate.size))
    return cp.Problem(cp.Maximize(cp.sum(cp.sqrt(rate))), [uses @ rate <= capacity])


def economics(utility: Array) -> cp.Problem:
    share = cp.Variable(utility.shape, nonneg=True)
    utilities = cp.sum(cp.multiply(utility, share), axis=1)
    return cp.Problem(cp.Maximize(cp.geo_mean(utilities)), [cp.sum(share, axis=0) <= 1])


def antennas(real: Array, imaginary: Array, beam: Array) -> cp.Problem:
    w = cp.Variable(len(beam))
    lobes = cp.norm(cp.vstack([real @ w, imaginary @ w]), axis=0)
    return cp.Problem(cp.Minimize(cp.max(lobes)), [beam @ w == 1])


def operations(setup: Array, holding: Array, usual: Array) -> cp.Problem:
    size = cp.Variable(len(setup))
    cost = setup @ cp.inv_pos(size) + holding @ size
    return cp.Problem(cp.Minimize(cost), [cp.sum(size) <= 2500, cp.abs(size - usual) <= 1.5])


MODELS: list[Callable[..., cp.Problem]] = [
    finance,
    statistics,
    learning,
    control,
    signals,
    logistics,
    networks,
    economics,
    antennas,
    operations,
]


def measure(build: Callable[..., cp.Problem], data: dict[str, Array], repeats: int) -> object:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        problem = build(**data)
        problem.get_problem_data(cp.CLARABEL)
        times.append(time.perf_counter() - start)
    problem.solve(solver=cp.CLARABEL)
    return {"objective": problem.value, "seconds": min(times)}


def main() -> None:
    # It calls every geometric mean approximate, even where its error is 0.
    warnings.filterwarnings("ignore", "geo_mean is being approximated")
    request = json.load(sys.stdin)
    arrays = [{name: np.array(value) for name, value in each.items()} for each in request["data"]]
    pairs = zip(MODELS, arrays, strict=True)
    print(json.dumps([measure(build, data, request["repeats"]) for build, data in pairs]))


if __name__ == "__main__":
    main()
