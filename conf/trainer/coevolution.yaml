about:
  summary: Differential co-evolution of the modules' states and gains
  fits: [modules]
_target_: tsrepro.models.trainers.coevolution.Coevolution
population: 100  # individuals for each module
window: 60  # the newest rows, on which they are scored
generations: 10  # for each row at the end of the run; the first rows get 1
weight: 0.7  # F, the size of a differential step
crossover: 0.7  # CR, the chance that a gene takes the step
gain_chance: 0.2  # that a child gets a new gain in place of new states
bound_outputs: true  # a module's own output must keep to the range of its training
sort: ${oc.select:dataset.about.modules.sort,true}  # each population after its generation, which pairs the rows anew
snap: ${oc.select:dataset.about.modules.snap,0.0}  # a new gain this close to 0 or 1 becomes that end
off_error: ${oc.select:dataset.about.modules.off_error,1.0e-3}  # the MSE below which modules may be switched off
off_size: ${oc.select:dataset.about.modules.off_size,1.0e-3}  # a module that contributes no more is then switched off
archive: 50  # past solutions that run on, of which the best is the model
purge_archive: true  # an entry leaves the archive when a module that it uses is switched off
one_by_one: false  # make children singly, as the paper does, and not twenty at a time; far slower
match_gains: false  # beyond the paper: rescale the other individuals' states to the parent's gain before a step
