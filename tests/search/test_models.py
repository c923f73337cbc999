import numpy as np
import pytest
from scipy.stats import norm

from wellfront.evaluation.front import Point, hypervolume
from wellfront.model.design import Objectives
from wellfront.model.trial import Constraints, Trial
from wellfront.search.guided.classifier import Classifier
from wellfront.search.guided.evidence import Evidence
from wellfront.search.guided.improvement import expected_gain
from wellfront.search.guided.surrogate import Surrogate
from wellfront.search.standing import Standing


def features(log_productivity):
    return np.outer(log_productivity, np.eye(6)[0])


def fitted(log_productivity, results, suspect=()):
    count = len(results)
    marked = np.isin(np.arange(count), suspect)
    return Surrogate(features(log_productivity), np.eye(count), np.array(results, float), marked, 0)


def predicted(surrogate, at, count):
    mean, deviation = surrogate.predict(features([at]), np.zeros((1, count)))
    return mean[0], deviation[0]


def test_expected_gain_is_the_mean_of_the_gains_over_the_quantiles():
    front = np.array([[-20.0, -7.0], [-12.0, -1.0], [-4.0, 2.0], [3.0, 3.0], [14.0, 9.0]])
    points, origin = [Point(*row) for row in 100 + front], Point(100, 100)
    draws = norm.ppf((np.arange(1000) + 0.5) / 1000, 1.5, 3.0)
    for cost in (-25.0, -8.0, 5.0):
        volumes = [hypervolume([*points, Point(100 + cost, 100 + gain)], origin) for gain in draws]
        found = expected_gain(np.array([cost]), np.array([1.5]), np.array([3.0]), front)
        assert found[0] == pytest.approx(np.mean(volumes) - hypervolume(points, origin), rel=0.005)


@pytest.mark.parametrize("slope", [-40, 0, 100])
def test_the_surrogate_learns_the_true_slope_and_doubts_more_far_from_the_trials(slope):
    known = np.array([0.3, 0.2, 0.35, 0.4, 0.5])
    surrogate = fitted(known, 7 + slope * known)
    mean, deviation = predicted(surrogate, 0.45, 5)
    assert mean == pytest.approx(7 + slope * 0.45, abs=0.1)
    assert deviation < 0.3
    assert deviation < predicted(surrogate, 2.0, 5)[1]


def test_the_surrogates_doubt_follows_the_scatter_of_the_results():
    rng = np.random.default_rng(0)
    known, scatter = rng.uniform(0, 0.3, 40), rng.standard_normal(40)
    for size in (0.03, 2.0):
        deviation = predicted(fitted(known, 60 * known + size * scatter), 0.15, 40)[1]
        assert size / 2 < deviation < 2 * size


def test_a_running_design_narrows_the_doubt_and_leaves_the_mean():
    before = predicted(fitted([0, 0.05], [0, 2]), 0.5, 2)
    after = predicted(fitted([0, 0.05, 0.5], [0, 2, np.nan]), 0.5, 3)
    assert after[0] == pytest.approx(before[0])
    assert after[1] < before[1] / 3


def test_suspect_results_barely_move_the_surrogate_however_many_agree():
    known = [0, 0.05, 0.1, *np.linspace(0.2, 0.3, 20)]
    results = [0, 3, 6, *[120] * 20]
    assert predicted(fitted(known, results, range(3, 23)), 0.25, 23)[0] == pytest.approx(15, abs=1)
    assert predicted(fitted(known, results), 0.25, 23)[0] > 100


def test_the_classifier_blames_the_one_well_whose_path_breaks_the_rule():
    def likeness(a, b):
        return np.exp(-(np.subtract.outer(a, b) ** 2) / 2)

    paths = np.random.default_rng(0).uniform(-2, 2, (6, 30))  # one number for each well in each trial
    broken = paths[4] > 0.8
    classifier = Classifier(
        np.zeros((30, 6)), np.array([likeness(own, own) for own in paths]), ~broken, broken
    )
    probes = np.array([-1.5, 0.0, 1.5])
    chances = np.exp([classifier.log_chance_of_paths(n, likeness(probes, paths[n])) for n in range(6)])
    assert np.argwhere(chances < 0.8).tolist() == [[4, 2]]
    assert chances[4, 2] < 0.2
    assert np.exp(classifier.log_chance_of_designs(np.zeros((1, 6)))) > 0.9


def test_the_classifier_blames_the_whole_design_where_productivity_decides():
    known = np.linspace(-0.5, 0.5, 20)
    classifier = Classifier(features(known), np.ones((3, 20, 20)), known < 0.1, known >= 0.1)
    low, high = np.exp(classifier.log_chance_of_designs(features([-0.3, 0.4])))
    assert high < 0.1 < 0.9 < low


def test_a_breach_is_tolerated_only_until_a_design_does_better():
    def trial(benefit, margin, *breaches):
        return Trial({}, Objectives(10, benefit), Constraints((margin,), breaches))

    trials = [trial(200, 1, True, False), trial(9, -1, False, False), trial(80, 1, False, True)]
    trials.append(trial(300, 0, False, False))
    for count, qualifying, reference in ((2, [0], 200), (3, [2], 80), (4, [3], 200)):
        standing = Standing(trials[:count])
        assert [n for n in range(count) if standing.qualifies(trials[n])] == qualifying
        assert standing.reference == (10, reference)
    found = Evidence(trials[:3])
    assert (found.suspect.tolist(), found.origin) == ([True, False, False], 2)
    assert found.margins.tolist() == [[1.25, -1.25, 1.25]]


def test_twenty_suspect_results_that_agree_count_for_no_more_than_one():
    one = predicted(fitted([0, 0.25], [0, 60], [1]), 0.25, 2)[0]
    twenty = predicted(fitted([0] + [0.25] * 20, [0] + [60] * 20, range(1, 21)), 0.25, 21)[0]
    assert twenty == pytest.approx(one, abs=0.05)
