// Prints the report of a study whose goal is an algorithm, which the sonde program cannot make.

#include <cstdio>

#include "sonde/views/views.h"

int main() {
  using namespace sonde::study;
  const auto light_and_stiff = [](const std::vector<Values>& candidates, const Columns& outputs) {
    std::vector<std::size_t> picked;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      if (outputs.at("mass")[i] < 13 && outputs.at("bend")[i] < 0.3) picked.push_back(i);
    }
    return picked;
  };
  const auto beam = [](const Values& at) {
    const double width = at.at("width").number();
    const double height = at.at("height").number();
    return Values{{"mass", width * height}, {"bend", 4 / (width * height * height)}};
  };
  const Problem problem = Problem()
                              .AddInteger("width", 1, 5)
                              .AddInteger("height", 2, 7)
                              .Set("goal", R"({"type": "algorithm", "outputs": ["mass", "bend"]})")
                              .Set("seed", "1");
  Study study(problem, {.algorithm = light_and_stiff});
  study.Run(beam, {.budget = 14});
  return std::fputs(sonde::views::ReportHtml(study, "beams").c_str(), stdout) < 0 ? 1 : 0;
}
