#include <gtest/gtest.h>

#include "sonde/go/go.h"
#include "sonde/problems/bilevel.h"

namespace {
thread_local long allocations = 0;
}

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void* __real_malloc(std::size_t size);
void* __real__Znwm(std::size_t size);
void* __wrap_malloc(std::size_t size) { return ++allocations, __real_malloc(size); }
void* __wrap__Znwm(std::size_t size) { return ++allocations, __real__Znwm(size); }
}
// NOLINTEND(readability-identifier-naming)

namespace sonde::go {
namespace {

TEST(Go, AllocatesNothingAfterTheFirstStep) {
  for (const std::string& name : AlgorithmNames()) {
    if (AlgorithmNamed(name) == Algorithm::kDescent) continue;  // It allocates for each scan.
    for (const int number : {6, 8, 12}) {
      const long at_start = allocations;
      Solver solver(problems::MakeSmd(number, 10, 10).problem,
                    {.algorithm = AlgorithmNamed(name),
                     .budget = Budget{{1200, 100000}, 200},
                     .multiple_optima = {MultipleOptima::Rule::kPublished}},
                    Rng(1));
      solver.Step();
      const long after_first_step = allocations;
      while (solver.Step()) {
      }
      EXPECT_EQ(allocations, after_first_step) << name << " on SMD" << number;
      EXPECT_GT(after_first_step, at_start);
    }
  }
}

}  // namespace
}  // namespace sonde::go
