# Piecewise: a pipe that a weir joins once the water tops its crest.

input "head" { distribution = gumbel(2, 0.4) }
input "crest" { distribution = normal(2.8, 0.1) }
input "pipe" { distribution = uniform(0.8, 1.2) }
input "weir" { distribution = uniform(3, 5) }

model "f" {
  output "y" { value = pipe * sqrt(abs(head)) + weir * pow(max(head - crest, 0), 1.5) }
}
