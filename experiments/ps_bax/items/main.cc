#include "items/items.h"
#include "sonde/study/methods.h"

int main(int argc, char** argv) {
  using namespace sonde;
  const repro::Paper paper = {.id = "ps-bax",
                              .title = "PS-BAX: Bayesian algorithm execution by posterior sampling",
                              .citation =
                                  "Cheng, Astudillo, Desautels and Yue, Practical Bayesian Algorithm "
                                  "Execution via Posterior Sampling, NeurIPS 2024.",
                              .items =
                                  [](const repro::Request& request) {
                                    return std::vector{ps_bax::Figure1(request), ps_bax::Figure3(request),
                                                       ps_bax::Figure4(request)};
                                  },
                              .other_methods = study::MethodNames()};
  return repro::Main(paper, repro::ThisBuild(), argc, argv);
}
