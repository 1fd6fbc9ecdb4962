# Lognormal inputs and a heavy top tail: a dose by two paths, so that its logarithm is not linear.
# Made up for this test.

input "release" { distribution = lognormal(0, 0.5) }
input "uptake" { distribution = lognormal(0, 0.3) }
input "flow" { distribution = lognormal(0, 0.4) }
input "soil" { distribution = lognormal(-1, 0.5) }
input "decay" { distribution = lognormal(-1, 0.4) }

model "f" {
  output "y" { value = uptake * (release * exp(-decay) / flow + soil) }
}
