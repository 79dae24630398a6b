about:
  summary: An ellipse in the plane (generated)
  shown: [noise]
  modules: {frequencies: [], curves: [ellipse, eight], level: false, scaling: none}
_target_: tsrepro.data.curves.Curve
curve: ellipse
length: 600
noise: 0.0
