input "a" { distribution = uniform(-1, 1) }
input "b" { distribution = uniform(-1, 1) }

model "m" {
  output "y" { value = a + 2 * b }
}

sample "s" { n = 32 }
evaluate "e" {
  from  = sample.s
  model = model.m
}
fit "f" {
  from   = evaluate.e
  degree = 2
}
indices "i" { from = fit.f }
