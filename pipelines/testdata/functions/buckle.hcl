# The stress in a crooked strut, magnified up to tenfold as the load nears buckling.

input "p" { distribution = gumbel(50, 6) }
input "e" { distribution = normal(100, 6) }
input "imp" { distribution = uniform(0.01, 0.2) }
input "l" { distribution = uniform(0.9, 1.1) }
input "a" { distribution = normal(1, 0.04) }

model "f" {
  output "y" { value = p / a * (1 + 5 * imp / max(1 - p * l * l / e, 0.1)) }
}
