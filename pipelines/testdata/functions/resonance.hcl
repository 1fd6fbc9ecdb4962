# The amplitude of a driven oscillator, whose top tail is the resonance peak.

input "m" { distribution = normal(1, 0.06) }
input "k" { distribution = normal(1, 0.08) }
input "zeta" { distribution = uniform(0.04, 0.12) }
input "omega" { distribution = uniform(0.6, 1.1) }
input "F" { distribution = lognormal(-0.0049751654265840425, 0.09975134511959267) }

model "f" {
  let {
    r = omega / sqrt(k / m)
  }
  output "y" { value = F / k / sqrt(pow(1 - r * r, 2) + pow(2 * zeta * r, 2)) }
}
