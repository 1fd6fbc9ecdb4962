# Long-tailed: cycles for a crack to grow to its critical size, by Paris's law.

input "flaw" { distribution = lognormal(0, 0.4) }
input "rate" { distribution = lognormal(0, 0.35) }
input "stress" { distribution = normal(1, 0.08) }
input "critical" { distribution = uniform(15, 30) }

model "f" {
  output "y" { value = (1 / sqrt(flaw) - 1 / sqrt(critical)) / (rate * pow(stress, 3)) }
}
