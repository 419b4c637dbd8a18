"""One stratum of a site, pooled

A synthetic AGS file holds five boreholes through a till and a clay. The till's ten triaxial samples are fitted as one,
and each keeps its marker. The band allows for the stages of one sample erring together.
"""

import viz

samples = viz.read_sets("example:two-strata", stratum="TILL", set="triaxial")
fit = viz.fit(viz.pool(samples, name="Till"))
viz.save(viz.kf_lines(fit, by_sample=True, max_stress=500), "16_pooled_site.png", width_mm=150, dpi=150)
