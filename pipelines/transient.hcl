# The step response of an RLC filter, simulated by ngspice. Which part drives the
# output at which moment, and which the overshoot? Needs ngspice on the PATH.

study { title = "Step response of an RLC filter" }

input "r" {
  distribution = uniform(36, 44)
  unit         = "Ω"
  description  = "Series resistor, 40 ± 10%"
}
input "l" {
  distribution = uniform(8, 12)
  unit         = "mH"
  description  = "Inductor, 10m ± 20%"
}
input "c" {
  distribution = uniform(0.9, 1.1)
  unit         = "µF"
  description  = "Capacitor, 1µ ± 10%"
}

model "filter" {
  command   = ["ngspice", "-n", "-b", "transient.cir"]
  templates = { "transient.cir" = "transient.cir.tpl" }

  # ngspice chooses its own steps. Its column "time" is interpolated to these.
  output "voltage" {
    file   = "step.txt"
    column = "v(out)"
    series = { name = "time", values = range(0, 0.002, 0.00001) }
    unit   = "V"
  }
  output "overshoot" {
    value = 100 * (peak(voltage) - 1)
    unit  = "%"
  }
}

extremum "step" {
  model  = model.filter
  budget = 100
  side   = "top"
}
