# With bounds near zero: a diode's voltage, which follows the logarithm of its current.

input "current" { distribution = uniform(0.00001, 1) }
input "leakage" { distribution = loguniform(1e-10, 1e-8) }
input "ideality" { distribution = uniform(1.2, 1.6) }
input "series" { distribution = uniform(0.05, 0.3) }
input "heat" { distribution = normal(300, 10) }

model "f" {
  output "y" { value = ideality * 0.00008617 * heat * log(1 + current / leakage) + series * current }
}
