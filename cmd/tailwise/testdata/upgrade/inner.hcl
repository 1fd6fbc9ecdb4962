input "a" { distribution = uniform(0, 1) }
input "b" { distribution = uniform(1, 2) }

model "m" {
  command = ["sh", "sim.sh", "${a}", "${b}"]
  output "y" { pattern = "y=(\\S+)" }
}

extremum "e" {
  model  = model.m
  budget = 30
}
kde "top" { from = filter.e.top }
resample "top" {
  from = kde.top
  n    = 10
}
evaluate "check" {
  from  = resample.top
  model = model.m
}
