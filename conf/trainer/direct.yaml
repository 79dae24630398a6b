about:
  summary: For models that fit themselves
  fits: [direct]
_target_: tsrepro.models.trainers.direct.Direct
