// Algorithm 1 of the paper. Its model learns each result at the latent point that was proposed, so those
// points are kept in the memory, each after the fingerprint of the point that it led to.

#include <algorithm>
#include <map>

#include "fingerprint.h"
#include "latent_chooser.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"

namespace sonde::cagebo {
namespace {

const std::string kProposals = "proposals";

// By fingerprint, oldest first.
std::map<double, std::vector<Vector>> ReadProposals(const search::Memory& memory, Index dimension) {
  std::map<double, std::vector<Vector>> proposals;
  const auto found = memory.find(kProposals);
  if (found == memory.end()) return proposals;
  const std::vector<double>& numbers = found->second;
  for (Index at = 0; at + dimension < std::ssize(numbers); at += dimension + 1)
    proposals[numbers[at]].emplace_back(Vector::Map(&numbers[at + 1], dimension));
  return proposals;
}

class PaperCageBo final : public LatentChooser {
 public:
  explicit PaperCageBo(const CageOptions& options) : LatentChooser(options) {
    if (options.from_prior) RequireAtLeast("prior_draws", options.prior_draws, 1);
  }

  void Choose(const Setting& setting, Round& round) override {
    const LatentSpace& latent = Latent(setting);
    const Matrix found = FoundFeasible(setting, round);
    const Matrix draws = Candidates(setting, round, found);

    const Index observed = round.history().observed();
    Matrix tried = round.history().points;
    AppendRows(tried, round.Awaited());
    const Matrix inputs = ProposedLatents(latent, tried, round.memory());
    const auto take = [&](Index row) {
      const Vector point = latent.Decode(draws.row(row)).transpose();
      if (!round.Offer(point) && !Project(setting, round, found, point)) return false;
      std::vector<double>& proposals = round.memory()[kProposals];
      proposals.push_back(Fingerprint(round.chosen().bottomRows(1)));
      proposals.insert(proposals.end(), draws.row(row).begin(), draws.row(row).end());
      return true;
    };
    round.TakeByBound(inputs.topRows(observed), inputs.bottomRows(inputs.rows() - observed), draws,
                      options().beta, take);
  }

 private:
  Matrix Candidates(const Setting& setting, Round& round, const Matrix& found) {
    const LatentSpace& latent = Latent(setting);
    if (options().from_prior)
      return NormalMatrix(round.missing() * options().prior_draws, latent.dimension(), round.rng());
    Encodings encodings = EncodedExamples(setting);
    const Encodings more = latent.Encode(found);
    AppendRows(encodings.mean, more.mean);
    AppendRows(encodings.deviation, more.deviation);
    return LatentSpace::Draw(encodings, options().posterior_draws, round.rng());
  }

  // The evaluated points that the check has added to the feasible set, each once.
  Matrix FoundFeasible(const Setting& setting, Round& round) {
    auto proposals = ReadProposals(round.memory(), Latent(setting).dimension());
    Matrix found(0, setting.pool.dimension());
    for (const Vector point : round.history().points.rowwise()) {
      if (proposals.erase(Fingerprint(point)) > 0 && !setting.pool.FindCandidate(point))
        AppendRows(found, point.transpose());
    }
    return found;
  }

  // Equation 4: takes the nearest point that is known to be feasible, and that may be taken.
  static bool Project(const Setting& setting, Round& round, const Matrix& found, const Vector& point) {
    Matrix choices = setting.pool.candidates()(round.NearestOpen(point, 1), Eigen::all);
    AppendRows(choices, found);
    const Eigen::RowVectorXd target = setting.pool.Encode(point.transpose());
    const Vector distances = (setting.pool.Encode(choices).rowwise() - target).rowwise().squaredNorm();
    std::multimap<double, Index> by_distance;
    for (Index row = 0; row < choices.rows(); ++row) by_distance.emplace(distances[row], row);
    return std::ranges::any_of(by_distance,
                               [&](const auto& entry) { return round.Offer(choices.row(entry.second)); });
  }
};

}  // namespace

// From the latest, since a point's first evaluation may have been part of the start.
Matrix ProposedLatents(const LatentSpace& latent_space, const Matrix& points, const search::Memory& memory) {
  auto proposals = ReadProposals(memory, latent_space.dimension());
  Matrix latents = latent_space.Encode(points).mean;
  for (Index row = points.rows() - 1; row >= 0; --row) {
    std::vector<Vector>& own = proposals[Fingerprint(points.row(row))];
    if (own.empty()) continue;
    latents.row(row) = own.back();
    own.pop_back();
  }
  return latents;
}

std::unique_ptr<search::Strategy> MakePaperCageBo(const search::Task& task,
                                                  const search::StrategyOptions& strategy_options,
                                                  const CageOptions& options) {
  return MakeChoosingStrategy({task, strategy_options, kFewestExamples},
                              std::make_unique<PaperCageBo>(options));
}

}  // namespace sonde::cagebo
