about:
  summary: A figure of eight in the plane (generated)
  shown: [noise]
  modules:  # what model=esn_modules, its trainer and its scenario take for a curve
    {frequencies: [], curves: [ellipse, eight], level: false, margin: 0.0, scaling: none,
     sort: false, snap: 0.01, off_error: 0.01, off_size: 0.005}
_target_: tsrepro.data.curves.Curve
curve: eight
length: 600
noise: 0.0
