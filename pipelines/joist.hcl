# A timber floor joist on two supports, simulated by CalculiX with no script in between.
# What sets its sag and its bending stress, overall and among the worst joists?
# Needs ccx on the PATH (Debian's calculix-ccx).

study { title = "Sag and stress of a floor joist" }

variable "spacing" {
  default     = 0.4
  description = "Distance between joists, in m"
}

input "span" {
  distribution = uniform(3.9, 4.1)
  unit         = "m"
  description  = "Distance between the supports"
}
input "width" {
  distribution = normal(47, 1)
  unit         = "mm"
  description  = "Width of the section"
}
input "depth" {
  distribution = normal(195, 3)
  unit         = "mm"
  description  = "Depth of the section"
}
input "modulus" {
  distribution = uniform(8, 14)
  unit         = "GPa"
  description  = "Young's modulus along the grain"
}
input "load" {
  distribution = uniform(1.5, 2.5)
  unit         = "kN/m²"
  description  = "Load on the floor"
}

# The template turns these into the deck's N and mm. CalculiX prints a line for each
# node, and max_abs takes the largest size in a column, whatever its sign.
model "joist" {
  command   = ["ccx", "joist"]
  templates = { "joist.inp" = "joist.inp.tpl" }
  timeout   = "1m"

  output "sag" {
    file    = "joist.dat"
    pattern = "^ +\\d+ +\\S+ +(\\S+) +\\S+$" # node, ux, uy, uz
    match   = "max_abs"
    unit    = "mm"
  }
  output "stress" {
    file    = "joist.frd"
    pattern = "^ -1.{10}(.{12}).{60}$" # node, then sxx and five more, in fixed fields
    match   = "max_abs"
    unit    = "MPa"
  }
}

extremum "joist" {
  model  = model.joist
  budget = 80
  side   = "top"
}
