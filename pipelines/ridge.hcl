# The six-input ridge of Wong, Seshadri and Parks: how many runs does each method
# need for the two largest Sobol' indices, those of x1 with x3 and x2 with x4?
# The output s0 is a ridge in two directions; s01 strays from it by s = 0.1.

variable "runs" { default = [40, 60, 100, 150, 220, 300, 500] }

input "x1" { distribution = uniform(-1, 1) }
input "x2" { distribution = uniform(-1, 1) }
input "x3" { distribution = uniform(-1, 1) }
input "x4" { distribution = uniform(-1, 1) }
input "x5" { distribution = uniform(-1, 1) }
input "x6" { distribution = uniform(-1, 1) }

# Orthonormal directions: u in the ridge's plane, w across it.
locals {
  u1 = [0.35915268087264374, 0.5387290213089656, 0.17957634043632187, -0.7183053617452875, 0.17957634043632187, 0.017957634043632188]
  u2 = [-0.6565397907172165, 0.5497407319833073, -0.4677744788185294, -0.08196625316477792, -0.18876531189868717, -0.07467836457383716]
  w1 = [0.6632984660218852, 0.2524364240765705, -0.5602423366724847, 0.3078059125959144, -0.2840761318019098, -0.08364085415430599]
  w2 = [0, 0.5863719135475157, 0.5147539699081246, 0.6042763994573634, 0.13428364432385864, 0.08952242954923909]
}

model "ridge" {
  let {
    u1 = sum([for j, x in [x1, x2, x3, x4, x5, x6] : local.u1[j] * x])
    u2 = sum([for j, x in [x1, x2, x3, x4, x5, x6] : local.u2[j] * x])
    w1 = sum([for j, x in [x1, x2, x3, x4, x5, x6] : local.w1[j] * x])
    w2 = sum([for j, x in [x1, x2, x3, x4, x5, x6] : local.w2[j] * x])

    f1 = pow(u1, 2) - 0.1 * pow(u2, 2) - 2 * pow(u1 * u2, 2) + 2 * u1 * u2
    f2 = pow(w1, 2) - 0.1 * pow(w2, 2) - 2 * pow(w1 * w2, 2) + 2 * w1 * w2
  }
  output "s0" { value = f1 + noise(1e-4) }
  output "s01" { value = f1 + 0.1 * f2 + noise(1e-4) }
}

sample "train" {
  for_each = var.runs
  n        = each.value
  method   = "random"
}
evaluate "train" {
  for_each = sample.train
  from     = each.value
  model    = model.ridge
}

# A ridge by MAVE, as in the paper, and by variable projection. Degree 2 in each
# of two directions is total degree 4.
locals {
  cases = { for p in setproduct(["s0", "s01"], var.runs) : join("_", p) => { output = p[0], runs = p[1] } }
}
subspace "mave" {
  for_each  = local.cases
  from      = evaluate.train[each.value.runs]
  output    = each.value.output
  method    = "mave"
  dimension = 2
}
fit "mave" {
  for_each  = local.cases
  from      = evaluate.train[each.value.runs]
  subspace  = subspace.mave[each.key]
  degree    = 2
  index_set = "tensor"
}
indices "mave" {
  for_each = fit.mave
  from     = each.value
}
subspace "varpro" {
  for_each  = local.cases
  from      = evaluate.train[each.value.runs]
  output    = each.value.output
  dimension = 2
  degree    = 4
}
fit "varpro" {
  for_each = local.cases
  from     = evaluate.train[each.value.runs]
  subspace = subspace.varpro[each.key]
}
indices "varpro" {
  for_each = fit.varpro
  from     = each.value
}

# Adaptive LARS.
fit "lars" {
  for_each = evaluate.train
  from     = each.value
  solver   = "lars"
  degree   = 4
}
indices "lars" {
  for_each = fit.lars
  from     = each.value
}

# Least squares in all six inputs, where the runs outnumber its 84 or 210 terms.
fit "cubic" {
  for_each = [for n in var.runs : n if n > 84]
  from     = evaluate.train[each.key]
  degree   = 3
}
indices "cubic" {
  for_each = fit.cubic
  from     = each.value
}
fit "quartic" {
  for_each = [for n in var.runs : n if n > 210]
  from     = evaluate.train[each.key]
  degree   = 4
}
indices "quartic" {
  for_each = fit.quartic
  from     = each.value
}

# Quasi-Monte Carlo, which spends 14 runs on each base point.
sample "qmc" {
  for_each = [for n in var.runs : n if n >= 8 * 14]
  n        = floor(each.value / 14)
  method   = "saltelli"
}
evaluate "qmc" {
  for_each = sample.qmc
  from     = each.value
  model    = model.ridge
}
indices "qmc" {
  for_each = evaluate.qmc
  from     = each.value
}

# The truth: a Gauss grid of 5^6 points integrates this polynomial exactly.
sample "grid" {
  method = "gauss"
  degree = 4
}
evaluate "grid" {
  from  = sample.grid
  model = model.ridge
}
fit "truth" {
  from   = evaluate.grid
  solver = "quadrature"
}
indices "truth" { from = fit.truth }
