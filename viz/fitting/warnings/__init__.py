"""The wording of every warning and doubt about a fit, each beside the test that gives it.

doubts.py             What makes the numbers unsafe: far from the laboratory, strength that falls with suction
friction.py           Doubts about φ′: unlikely, on a curve, moved by one test or by the regression
shape_of_tests.py     What the tests show with no model in mind, on which those doubts stand
surface.py            Doubts about any surface, fitted or typed: negative, infinite, undefined, a slip in its equation
beyond_tests.py       The same doubts, where a figure or a table runs past the tests
strength_fit.py       How the model suits the tests: curvature, outliers, φ′ that drifts, extrapolation
parameters.py         One parameter, of a model or a retention curve: assumed, on a bound, weakly determined
inferred_suction.py   Tests that give a water content or degree of saturation, and no suction

A warning that holds whatever the tests, such as φb over φ′, is the model's own: see `caveats` in viz/soil.
"""
