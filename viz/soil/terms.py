"""The symbols that messages name, each with its stand-in for plain text. A parameter gives its own: see `term_of`."""

from viz.messages import Term

SIGMA1 = Term("sigma1", "<i>σ</i><sub>1</sub>")
SIGMA3 = Term("sigma3", "<i>σ</i><sub>3</sub>")
C_U = Term("c_u", "<i>c</i><sub>u</sub>")
PHI_U = Term("φ_u", "<i>φ</i><sub>u</sub>")
PHI_B = Term("φb", "<i>φ</i><sup>b</sup>")
KF = Term("Kf", "<i>K</i><sub>f</sub>")
A_BAR = Term("A-bar", "<i>Ā</i>")
SE = Term("Se", "<i>S</i><sub>e</sub>")
