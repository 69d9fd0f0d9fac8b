"""The p-values of a true family that is fitted first, one row for each network.

The networks are β-Ginibre with β = 0.91 and 119 sites on average. It takes about
nine minutes on one core.
"""

import numpy as np

import sgtools as sg
from sgtools.inference.envelopes import Trial
from sgtools.publish import given

NEEDS = ()
SQUARE, TRIALS = sg.Box([0, 0], [119**0.5] * 2), 500
#: The kind of test, and its summaries.
RECIPES = [
    ("pointwise", "K"),
    ("pointwise", "FGK"),
    ("max-deviation", "K"),
    ("max-deviation", "FGK"),
    ("rank", "FGK"),
    ("integral", "FGK"),
]


def trial(number):
    stream = given.rng(0, f"levels {number}")
    pattern = sg.Ginibre(1.0, 0.91).sample(SQUARE, rng=stream)
    fitted, row = sg.fit(sg.Ginibre, pattern).model, {"network": number}
    simulated = [fitted.sample(SQUARE, rng=stream) for _ in range(39)]
    for kind, summaries in RECIPES:
        test = Trial(pattern, fitted, summaries, kind, own_intensity=False)
        test.add(simulated)
        row[f"{kind} {summaries}"] = test.judge(0.05)[0].p_value
    # As compare_models does it: by likelihood, for shape alone, and stopping early.
    likeliest = sg.fit(sg.Ginibre, pattern, method="likelihood").model
    ours = Trial(pattern, likeliest).run(39, 199, 0.05, stream)
    return row | {
        "ours": np.round(ours.p_value, 4),
        "simulations": ours.simulations,
    }


def tables(data):
    return {"fitted_first.csv": [trial(number) for number in range(TRIALS)]}


def spot():
    return {"fitted_first.csv": [trial(number) for number in range(2)]}
