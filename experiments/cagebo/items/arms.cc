#include <algorithm>
#include <map>

#include "items/items.h"
#include "sonde/neural/deep_kernel.h"
#include "sonde/problems/internal/atlanta.h"
#include "sonde/problems/internal/districting_milp.h"
#include "trials.h"

namespace sonde::cagebo_paper {
namespace {

using report::Dash;

// Section 4.1, but for the first problem, of which the paper gives no settings.
struct Scale {
  std::string title;
  bool is_districting = false;
  double initial_points = 0;
  double iterations = 0;
  double latent_dimension = 0;
  // The width of the domain, since the autoencoder sees the problem's own units.
  double numeric_range = 0;
  // CPU time as measured at the paper's sizes: of a trial of a method with a model, and of a training step.
  double trial_seconds = 0;
  double step_seconds = 0;
};

const Scale& ScaleOf(const std::string& problem) {
  static const std::map<std::string, Scale> scales = {
      {"ackley", {"Ackley", false, 5, 30, 2, 10, 0.02, 0.001}},
      {"keane", {"Keane's bump, 30 variables", false, 10, 100, 10, 10, 0.22, 0.0011}},
      {"levy", {"Levy, 50 variables", false, 10, 100, 10, 20, 0.25, 0.0011}},
      {"grid", {"6 × 6 grid", true, 5, 50, 25, 1, 0.25, 0.0019}},
      {"atlanta", {"Atlanta", true, 5, 100, 25, 1, 1.2, 0.0029}},
      {"town", {"Town, 3 zones", false, 10, 50, 25, 1, 0.1, 0.0017}},
      {"city", {"Noisy city, 8 zones", false, 10, 50, 25, 1, 0.3, 0.0038}},
      {"busiest", {"Busiest of 6 zones", false, 10, 50, 25, 1, 0.17, 0.0023}},
      {"coloring", {"Colouring", false, 10, 50, 24, 1, 0.08, 0.0018}},
      {"shell", {"Hartmann in a shell", false, 10, 50, 6, 10, 0.05, 0.0012}},
      {"polytope", {"Rosenbrock in a polytope", false, 10, 50, 10, 10, 0.05, 0.0014}},
      {"islands", {"Noisy islands", false, 10, 50, 4, 10, 0.06, 0.0012}},
      {"sheet", {"Griewank on a sheet", false, 10, 50, 20, 10, 0.07, 0.0013}},
      {"mixed", {"Mixed variables", false, 10, 50, 8, 10, 0.05, 0.0013}}};
  return scales.at(problem);
}

const std::pair<std::string, report::Stroke>& LookOf(const std::string& method) {
  static const std::map<std::string, std::pair<std::string, report::Stroke>> looks = {
      {"cagebo-paper", {"CageBO-paper", {report::kVermilion}}},
      {"cagebo", {"CageBO", {report::kBlue}}},
      {"graft", {"Graft", {report::kBlack}}},
      {"best-example", {"Best labelled point", {report::kSkyBlue, Dash::kSolid, 0.8}}},
      {"vae-bo", {"VAE-BO", {report::kOrange, Dash::kDashed}}},
      {"annealing", {"SA", {report::kGreen, Dash::kDashDot}}},
      {"cagebo-paper+prior", {"CageBO-paper, prior draws", {report::kBlack}}},
      {"vae-bo+prior", {"VAE-BO, prior draws", {report::kOrange}}},
      {"vae-bo+fresh", {"VAE-BO, no repeats", {report::kOrange}}},
      {"annealing+fresh", {"SA, no repeats", {report::kGreen}}},
      {"pool-lcb", {"Pool-LCB", {report::kPurple, Dash::kDashed}}},
      {"random", {"Random", {report::kGray, Dash::kDotted}}},
      {"milp", {"MILP", {report::kBlack, Dash::kDashDot, 1}}},
      {"base", {"Base plan", {}}},
      {"plan-of-2019", {"Real plan of 2019", {}}},
      {"refused", {"A refused plan", {}}}};
  return looks.at(method);
}

void AddAutoencoder(const Scale& scale, double examples, const repro::Request& request, Use use,
                    repro::Arm& arm) {
  const bool is_full = request.profile == repro::Profile::kPaper && use == Use::kFigures;
  const double epochs = request.Pick(2, 100, is_full ? 1000 : 100);
  arm.method_options = {{"latent_dimension", scale.latent_dimension},
                        {"numeric_range", scale.numeric_range},
                        {"epochs", epochs},
                        {"learning_rate", is_full ? 1e-4 : 1e-3},
                        {"kl_weight", 0.1},
                        {"beta", 1.0}};
  if (MethodOf(arm.method) != "vae-bo") arm.method_options["feasible_weight"] = 2.0;
  if (arm.method.ends_with("+prior"))
    arm.method_options.insert({{"from_prior", true}, {"prior_draws", 10.0}});
  // In the figures both forms of CageBO share a model, and VAE-BO's has half the examples. Variants train
  // none.
  const double share = arm.method != MethodOf(arm.method) ? 0 : use == Use::kFigures ? 0.5 : 1;
  arm.expected_seconds += share * epochs * examples / 50 * scale.step_seconds / arm.trials;
  arm.obstacle = neural::Unavailable().value_or("");
  if (request.profile != repro::Profile::kSmoke && !is_full)
    arm.AddCaveat("The autoencoders train for a tenth of the paper's epochs, at ten times its rate.");
}

}  // namespace

std::string LabelOf(const std::string& method) { return LookOf(method).first; }
std::string TitleOf(const std::string& problem) { return ScaleOf(problem).title; }

repro::Arm MakeArm(const std::string& problem, const std::string& method, const repro::Request& request,
                   Use use) {
  const Scale& scale = ScaleOf(problem);
  const double examples = request.Pick(200, 2000, scale.is_districting ? 10000 : 2000);
  repro::Arm arm = {.problem = problem,
                    .method = method,
                    .settings = {{"examples", examples}},
                    .run = DescribePlan,
                    .expected_seconds = 0.1,
                    .label = LabelOf(method),
                    .stroke = LookOf(method).second};
  if (problem == "atlanta") {
    arm.data = {problems::kAtlantaBeatsFile, problems::kAtlantaWorkloadFile};
    arm.AddCaveat(
        "The call data is not the paper's: rates come from public workloads of 2016, and the rules are "
        "ours.");
  }
  const double iterations = request.Pick(4.0, scale.iterations, scale.iterations);
  if (method == "milp") {
    const double time_limit = request.Pick(0.3, 30.0, 30.0);
    arm.settings.insert({{"iterations", iterations},
                         {"time_limit", time_limit},
                         {"largest_zone", problem == "grid" ? 16.0 : 20.0}});
    arm.run = RunMilp;
    arm.expected_seconds = std::min(time_limit, problem == "grid" ? 16.0 : 5.0);
    arm.obstacle = problems::MilpUnavailable().value_or("");
    arm.AddCaveat("The MILP is our reconstruction, and knows the rules.");
  }
  if (method == "best-example") {
    arm.settings["iterations"] = iterations;
    if (scale.is_districting) arm.settings["shortlist"] = request.Pick(2.0, 50.0, 50.0);
    arm.run = FindBestExample;
  }
  const std::string search = MethodOf(method);
  const bool may_repeat = std::ranges::count(kRepeating, search) > 0;
  if (search != "graft" && !may_repeat && std::ranges::count(kNotRepeating, search) == 0) return arm;

  const bool repeats = may_repeat && !method.ends_with("+fresh") && std::ranges::count(kUnseen, problem) == 0;
  arm.settings.insert(
      {{"initial_points", scale.initial_points}, {"iterations", iterations}, {"repeats", repeats}});
  arm.run = RunSearch;
  arm.trials = use == Use::kFigures ? request.Pick(1, 10, 10) : request.Pick(1, 6, 20);
  arm.expected_seconds = scale.trial_seconds * iterations / scale.iterations;
  if (search == "annealing" || search == "random") arm.expected_seconds /= 6;
  if (search == "annealing") {
    arm.method_options = {
        {"temperature", 1.0}, {"cooling", 0.8}, {"neighbors", problem == "keane" ? 5.0 : 10.0}};
  } else if (search == "pool-lcb") {
    arm.method_options = {{"beta", 1.0}};
  } else if (search == "graft") {
    arm.method_options = {{"max_checks", 50.0}, {"proposals", 500.0}, {"totals", true}};
  } else if (search != "random") {
    AddAutoencoder(scale, examples, request, use, arm);
  }
  if (scale.is_districting && request.profile == repro::Profile::kQuick)
    arm.AddCaveat("There are 2,000 labelled plans, where the paper has 10,000.");
  return arm;
}

std::vector<repro::Arm> CompareAll(const std::string& problem, const repro::Request& request) {
  std::vector<repro::Arm> arms;
  for (const Names& methods : {kRepeating, kNotRepeating}) {
    for (const std::string& method : methods) arms.push_back(MakeArm(problem, method, request));
  }
  if (ScaleOf(problem).is_districting) arms.push_back(MakeArm(problem, "milp", request));
  return arms;
}

}  // namespace sonde::cagebo_paper
