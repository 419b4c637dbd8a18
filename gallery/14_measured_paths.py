"""Stress paths from raw logs

Three undrained tests, a row for each reading. Failure is picked from each record, and the effective paths climb to
the Kf line that is fitted through those points.
"""

import viz

tests = viz.read("example:undrained-logs", failure="peak")
for result in viz.fit(tests).test_results:
    print(f"{result['name']}: A at failure is {result['skempton_a']:.2f}")
figure = viz.kf_lines(tests)
viz.save(figure, "14_measured_paths.png", width_mm=150, dpi=140)
