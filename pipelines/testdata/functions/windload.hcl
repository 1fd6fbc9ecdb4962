# Long-tailed: a drag that grows with the square of a gusty wind, and a dead load.

input "wind" { distribution = weibull(2, 10) }
input "gust" { distribution = gumbel(1.3, 0.12) }
input "drag" { distribution = normal(1.2, 0.1) }
input "ice" { distribution = exponential(8) }
input "dead" { distribution = normal(150, 10) }

model "f" {
  output "y" { value = dead * (1 + ice) + 0.6 * drag * (1 + ice) * pow(gust * wind, 2) }
}
