"""A shear box log

Three specimens of a dense sand, a row for each reading. The dots are the peaks that the envelope is fitted to. A
laboratory's file is drawn the same way: `viz.shear_displacement(viz.read("box.csv"))`.
"""

import numpy as np

import viz

stresses, records = [50, 100, 200], []
moved = np.linspace(0, 10, 201)
for stress in stresses:
    share = moved / (1.2 + stress / 200)
    shear = stress * (0.6 * (1 - np.exp(-3 * share)) + 0.17 * share**2 * np.exp(1 - share**2))
    rise = 5 / stress**0.5 * (1 - np.exp(-0.4 * share**2)) - 0.25 * share * np.exp(-share)
    steady = np.full(len(moved), stress), np.zeros(len(moved))
    records.append(viz.ShearRecord(f"{stress} kPa", moved, shear, *steady, rise, int(shear.argmax())))
peaks = [record.shear_stress.max() for record in records]
figure = viz.shear_displacement(viz.Tests(net_stress=stresses, shear_stress=peaks, shear_records=records))
viz.save(figure, "15_shear_box.png", width_mm=130, dpi=140)
