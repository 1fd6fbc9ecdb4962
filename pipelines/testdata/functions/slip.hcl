# Thresholded: a block that sticks, and slides on less friction once the push overcomes it.

input "push" { distribution = uniform(2, 8) }
input "weight" { distribution = normal(10, 0.8) }
input "grip" { distribution = uniform(0.55, 0.75) }
input "stiffness" { distribution = normal(4, 0.3) }
input "glide" { distribution = uniform(0.7, 0.85) }

model "f" {
  output "y" { value = (push + (push > grip * weight ? 4 * (push - glide * grip * weight) : 0)) / stiffness }
}
