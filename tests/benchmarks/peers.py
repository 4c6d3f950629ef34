"""twlib beside OpenTURNS and Pystra, all calling the same vectorised Python g.

Apart from Monte Carlo, times are CPU time on one thread. All leave out the building of each problem.
"""

import functools
import math
import operator
import sys
import time

import numpy as np
import openturns as ot
import pystra

from tests import measure
from tests.reliability import problems
from twlib import reliability as rel, twall

SEEDS = range(10)
SOLVERS = {"Abdo-Rackwitz": ot.AbdoRackwitz, "SQP": ot.SQP, "Cobyla": ot.Cobyla}


def timed(run, arguments):
    """The median over the arguments of run(argument)'s least time in three rounds, and what each returned."""
    rounds = []
    for _ in range(3):
        times, results = [], []
        for argument in arguments:
            start = time.process_time()
            results.append(run(argument))
            times.append(time.process_time() - start)
        rounds.append(times)
    return float(np.median(np.min(rounds, axis=0))), np.array(results)


def side_by_side(ours, theirs):
    """The same time for two runs that take turns, so that a drift in the machine's speed touches both."""
    times = [
        [[measure.seconds(functools.partial(run, seed), 2) for run in (ours, theirs)] for seed in SEEDS]
        for _ in range(3)
    ]
    return np.median(np.min(times, axis=0), axis=0)


def openturns_event(g, variables, as_vector=False):
    """The event g < 0. Normal variables may be given as one normal vector, which spares a transformation."""

    def marginal(x):
        match x:
            case rel.Lognormal():
                return ot.LogNormal(x.log_mean, x.log_sd)
            case rel.Gumbel():
                return ot.Gumbel(x.scale, x.mode)
            case rel.Uniform():
                return ot.Uniform(x.lower, x.upper)
        return ot.Normal(x.mean, x.sd)

    function = ot.PythonFunction(len(variables), 1, func_sample=lambda x: g(np.asarray(x).T)[:, None])
    if as_vector:
        joint = ot.Normal([x.mean for x in variables], [x.sd for x in variables])
    else:
        joint = ot.JointDistribution([marginal(x) for x in variables])
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.Less(), 0.0)


def openturns_form(event, solver=ot.AbdoRackwitz):
    search = solver()
    search.setStartingPoint(event.getAntecedent().getDistribution().getMean())
    analysis = ot.FORM(search, event)
    analysis.run()
    return analysis.getResult()


def pystra_form(problem):
    """A function that runs Pystra's FORM on the problem and returns β."""
    model = pystra.StochasticModel()
    for name, x in problem.variables.items():
        model.addVariable(getattr(pystra, type(x).__name__)(name, x.mean, x.sd))

    def run(_):
        analysis = pystra.Form(stochastic_model=model, limit_state=pystra.LimitState(problem.g))
        analysis.run()
        return analysis.getBeta()

    return run


def simulated(algorithm, rtol=None, block=None, blocks=10**6):
    if block:
        algorithm.setBlockSize(block)
        algorithm.setMaximumOuterSampling(blocks)
        algorithm.setMaximumCoefficientOfVariation(rtol)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate(), algorithm.getResult().getStandardDeviation()


def monte_carlo(event, rtol, size, blocks=10**6):
    return simulated(ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment()), rtol, size, blocks)


def design_point_sampling(event, rtol, size, solver):
    return simulated(ot.PostAnalyticalImportanceSampling(openturns_form(event, solver)), rtol, size)


def directional_sampling(event, rtol, size):
    return simulated(ot.DirectionalSampling(event), rtol, size // 25)


def subset_simulation(event, rtol, size):
    return simulated(ot.SubsetSampling(event), rtol, size, 1)


def cross_entropy(event, rtol, size):
    return simulated(ot.StandardSpaceCrossEntropyImportanceSampling(event, 0.25), rtol, size, 1)


def nais(event, rtol, size):
    return simulated(ot.NAIS(event, 0.25), rtol, size, 1)


# Some methods stop by themselves, and are tried at two block sizes. The rest are given ever more samples.
BLOCKS, GROWING = (1000, 10_000), [round(500 * 1.25**k) for k in range(28)]
METHODS = {
    "cross-entropy sampling": (cross_entropy, GROWING),
    **{
        f"sampling at the design point ({label})": (
            functools.partial(design_point_sampling, solver=solver),
            BLOCKS,
        )
        for label, solver in SOLVERS.items()
    },
    "Monte Carlo": (monte_carlo, BLOCKS),
    "subset simulation": (subset_simulation, GROWING),
    "directional sampling": (directional_sampling, BLOCKS[:1]),
    "NAIS": (nais, GROWING),
}


def is_right(results, exact, rtol):
    """Whether the typical run claims rtol, and nine in ten are within three of their own standard errors."""
    pups, errors = results.T
    return np.median(errors - rtol * pups) <= 0 and np.mean(np.abs(pups - exact) <= 3 * errors) >= 0.9


class Overtaken(Exception):
    """A run has already taken longer than the best method so far."""


def fastest_right(g, dimension, exact, rtol):
    """The name of OpenTURNS's quickest method that is right, and that method as a function of the seed."""
    best, deadline = (math.inf, "none", None), math.inf

    def watched(u):
        if time.process_time() > deadline:
            raise Overtaken
        return g(u)

    event = openturns_event(watched, [rel.Normal(0, sd=1)] * dimension, as_vector=True)

    def run(method, size, seed):
        nonlocal deadline
        ot.RandomGenerator.SetSeed(seed)
        deadline = time.process_time() + 2 * best[0]
        try:
            return method(event, rtol, size)
        except (Overtaken, RuntimeError, TypeError):  # The last two are a search that did not converge.
            return math.nan, math.nan

    for name, (method, sizes) in METHODS.items():
        for size in sizes:
            seeded = functools.partial(run, method, size)
            seconds, [(pup, error)] = timed(seeded, [0])
            if seconds < 1.5 * best[0] and error < 1.3 * rtol * pup:
                seconds, results = timed(seeded, SEEDS)
                if seconds < best[0] and is_right(results, exact, rtol):
                    best = seconds, f"OpenTURNS, {name}", seeded
            if sizes is GROWING and seconds >= best[0]:
                break
    if best[2] is None:
        sys.exit(f"No method of OpenTURNS found {exact:.4g}, so there is nothing to compare with.")
    return best[1:]


def sampling_rows():
    """By the clock, since twlib draws on a second core. OpenTURNS is timed with the same number of threads."""
    n, event = 10**6, openturns_event(problems.rp8, problems.RP8_VARIABLES)
    for count, cores, target in ((2, "two cores", 10), (1, "one core", 6)):
        ot.TBB.SetThreadsNumber(count)
        runs = [functools.partial(rel.monte_carlo, problems.CHALLENGE["RP8"][0], n, 1)]
        runs += [functools.partial(monte_carlo, event, 0, size, n // size) for size in (10**3, 10**4)]
        # They take turns, so that a drift in the machine's speed touches all.
        ours, *by_size = np.min(
            [[measure.on_threads(count, run, 2) for run in runs] for _ in range(6)], axis=0
        )
        theirs = min(by_size)
        yield f"Monte Carlo on RP8, 10⁶ samples, {cores}", ours, theirs, "OpenTURNS", target
    ot.TBB.Disable()


def form_row(name, g, variables, as_vector=False):
    problem, event = problems.numbered(g, variables), openturns_event(g, variables, as_vector)
    ours, betas = timed(lambda _: rel.form(problem, warn=False).beta, range(41))
    peers = {"Pystra": pystra_form(problem)} | {
        f"OpenTURNS, {label}": lambda _, solver=solver: openturns_form(
            event, solver
        ).getHasoferReliabilityIndex()
        for label, solver in SOLVERS.items()
    }
    right = []
    for label, run in peers.items():
        try:
            seconds, theirs = timed(run, range(41))
        except (RuntimeError, TypeError):  # The search did not converge.
            continue
        if abs(theirs[0] - betas[0]) < 0.005:
            right.append((seconds, label))
    return f"FORM on {name}", ours, *min(right), None if as_vector else 1


def accuracy_row(name, run, g, dimension, exact, rtol):
    answer = operator.attrgetter("pup", "std_error")
    results = np.array([answer(run(rtol=rtol, seed=seed)) for seed in SEEDS])
    if not is_right(results, exact, rtol):
        sys.exit(f"twlib missed {exact:.4g} on {name}: {results}")
    peer, theirs = fastest_right(g, dimension, exact, rtol)
    return f"{name} to {rtol:.0%}", *side_by_side(lambda seed: run(rtol=rtol, seed=seed), theirs), peer, 5


def rows():
    yield from sampling_rows()
    yield form_row("RP8", problems.rp8, problems.RP8_VARIABLES)
    yield form_row("RP14", problems.rp14, problems.RP14_VARIABLES)
    yield form_row("RP38", problems.rp38, problems.RP38_VARIABLES)
    # For the record: OpenTURNS then spends hardly longer than g does, and one start beats seven.
    yield form_row(
        "RP38, given to OpenTURNS as one normal vector", problems.rp38, problems.RP38_VARIABLES, True
    )
    for name, g in {"four-branch": problems.four_branch, "RP89": problems.rp89}.items():
        problem, exact = problems.CHALLENGE[name]
        yield accuracy_row(name, functools.partial(rel.estimate, problem), g, 2, exact, 0.05)
    wall = twall.Analysis(twall.example(), "dewatered")
    exact, dimension = wall.system(rtol=0.001, seed=99).pup, len(wall.system_variables)
    system = functools.partial(measure.first_system, wall)
    yield accuracy_row(
        "T-wall system PUP", system, lambda u: wall.margins(u.T).min(axis=0), dimension, exact, 0.01
    )


def main():
    ot.Log.Show(ot.Log.NONE)
    print(f"OpenTURNS {ot.__version__}, Pystra {pystra.__version__}\n")
    print("| Task | twlib, ms | Fastest peer that is right | Peer, ms | Ratio | Target |")
    print("|---|--:|---|--:|--:|--:|")
    missed = False
    for task, ours, theirs, peer, target in rows():
        missed |= theirs / ours < (target or 0)
        print(
            f"| {task} | {1e3 * ours:.2f} | {peer} | {1e3 * theirs:.2f} | {theirs / ours:.1f} | {target or 'none'} |",
            flush=True,
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
