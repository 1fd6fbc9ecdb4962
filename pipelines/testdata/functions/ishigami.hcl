# Ishigami and Homma's function, with a = 7 and b = 0.1 (Marrel et al., 2009), as in UQTestFuns.

input "x1" { distribution = uniform(-pi, pi) }
input "x2" { distribution = uniform(-pi, pi) }
input "x3" { distribution = uniform(-pi, pi) }

model "f" {
  output "y" { value = sin(x1) + 7 * pow(sin(x2), 2) + 0.1 * pow(x3, 4) * sin(x1) }
}
