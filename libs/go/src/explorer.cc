#include "explorer.h"

#include <utility>

#include "sonde/core/sampling.h"

namespace sonde::go {
namespace {

constexpr Index kPointsPerLine = 32;
constexpr std::size_t kStartsPerScan = 4;
constexpr std::size_t kMinimaKept = 6;
constexpr int kMostRevisions = 3;
constexpr int kMostFinalReviews = 12;
// Minima that are closer than this count as one.
constexpr double kSamePlace = 0.01;

// From the best objective to the lower quartile, which a steep wall does not inflate.
double ScaleOf(const std::vector<Sample>& scan) {
  std::vector<double> values;
  for (const Sample& sample : scan) {
    if (!sample.has_failed()) values.push_back(sample.objective());
  }
  std::ranges::sort(values);
  for (std::size_t k = values.size() / 4; k < values.size(); ++k) {
    if (values[k] - values[0] > 1e-13 * std::abs(values[0])) return values[k] - values[0];
  }
  return values.empty() || values[0] == 0 ? 1 : std::abs(values[0]);
}

}  // namespace

Explorer::Explorer(Landscape& landscape, Rng& rng, Review review)
    : landscape_(landscape),
      rng_(rng),
      review_(std::move(review)),
      descent_(landscape),
      evolution_({Vector::Zero(landscape.dimension), Vector::Ones(landscape.dimension)}, rng),
      seed_(landscape.Blank()),
      champion_(seed_),
      trial_(seed_) {}

void Explorer::Start(const Sample& seed, double patience) {
  patience_ = patience;
  seed_ = seed;
  starts_.clear();
  minima_.clear();
  state_ = {.last_gain = landscape_.effort};
  is_rugged_ = false;
}

const Sample& Explorer::best_so_far() const {
  if (state_.phase == Phase::kChoosing) return best();
  const Sample& latest = state_.phase == Phase::kDescending ? descent_.result() : champion_;
  return latest.fitness < best().fitness ? latest : best();
}

bool Explorer::Step() {
  const double before = landscape_.effort;
  if (state_.phase == Phase::kChoosing) {
    if (!Choose()) return false;
  } else if (state_.phase == Phase::kSweeping) {
    Sweep();
  } else if (state_.phase == Phase::kEvolving) {
    Evolve();
  } else {
    Descend();
  }
  state_.spent[state_.move] += landscape_.effort - before;
  return true;
}

bool Explorer::HasWaitedEnough() const {
  const auto n = static_cast<double>(landscape_.dimension);
  return landscape_.effort - state_.last_gain > patience_ * (n == 1 ? 5.0 * kPointsPerLine : 1000 * n);
}

bool Explorer::Choose() {
  const bool is_first_scan = state_.scans == 0 || (state_.scans == 1 && !starts_.empty() && !is_rugged_);
  const bool is_in_doubt = is_rugged_ || minima_.empty() || !best().fitness.is_feasible();
  if (!is_first_scan && (!is_in_doubt || state_.has_polished || HasWaitedEnough())) return Finish();
  state_.move = is_first_scan || landscape_.dimension == 1
                    ? kRestart
                    : static_cast<Move>(std::ranges::min_element(state_.spent) - state_.spent.begin());
  if (state_.move == kSweep) {
    champion_ = best();
    state_.coordinate = 0;
    state_.phase = Phase::kSweeping;
  } else if (state_.move == kEvolve) {
    BeginEvolution(UniformMatrix(landscape_.dimension, 1, rng_), 0.3);
  } else {
    if (starts_.empty()) Scan();
    if (starts_.empty()) return true;
    BeginDescent(std::move(starts_.back()));
    starts_.pop_back();
  }
  return true;
}

// Returns whether there is more to do after all.
bool Explorer::Finish() {
  if (minima_.empty()) return false;
  if (state_.is_rough && landscape_.dimension > 1 && !std::exchange(state_.has_polished, true)) {
    BeginEvolution(best().x, kSamePlace);
    champion_ = best();
    state_.last_gain = landscape_.effort;
    return true;
  }
  // The best of many samples is the likeliest to have slipped through its review.
  if (!review_ || ++state_.final_reviews > kMostFinalReviews || !review_(minima_[0], Stake::kAnswer))
    return false;
  BeginDescent(minima_[0]);
  std::ranges::stable_sort(minima_, {}, &Sample::fitness);
  return true;
}

// A Latin hypercube, in the order of its first coordinate so that in one dimension neighbours follow each
// other.
void Explorer::Scan() {
  const Index n = landscape_.dimension, size = n == 1 ? kPointsPerLine : std::min<Index>(16 * n, 64);
  std::vector<Sample> scan(size, landscape_.Blank());
  for (Index i = 0; i < n; ++i) {
    const std::vector<Index> cells = SampleWithoutReplacement(size, size, rng_);
    const double shift = rng_.Uniform();
    for (Index k = 0; k < size; ++k) {
      scan[k].x[i] = (static_cast<double>(i == 0 ? k : cells[k]) + shift) / static_cast<double>(size);
    }
  }
  for (Index k = 0; k < size; ++k) {
    landscape_.Evaluate(scan[k], n == 1 && k > 0 && !scan[k - 1].has_failed() ? scan[k - 1] : best(),
                        Landscape::Purpose::kSurvey);
  }
  if (state_.scans++ == 0) {
    landscape_.scale = ScaleOf(scan);
    scan.push_back(seed_);
  }
  PickStarts(std::move(scan));
}

// A point that is far from every better one probably has a basin of its own (Preuss 2010). On a line, any
// that beats both its neighbours has.
void Explorer::PickStarts(std::vector<Sample> scan) {
  std::erase_if(scan, [](const Sample& sample) { return sample.has_failed(); });
  std::ranges::stable_sort(scan, {}, &Sample::fitness);
  std::vector<std::pair<double, std::size_t>> ranking;
  for (std::size_t k = 0; k < scan.size(); ++k) {
    double isolation = HUGE_VAL;
    for (std::size_t j = 0; j < k && scan[j].fitness < scan[k].fitness; ++j) {
      isolation = std::min(isolation, (scan[j].x - scan[k].x).norm());
    }
    if (landscape_.dimension > 1) {
      ranking.emplace_back(-isolation, k);
    } else if (isolation > 1.5 / kPointsPerLine) {
      ranking.emplace_back(0, k);
    }
  }
  std::ranges::sort(ranking);
  for (std::size_t k = std::min(ranking.size(), kStartsPerScan); k-- > 0;) {
    starts_.push_back(std::move(scan[ranking[k].second]));
  }
}

// Scans one coordinate through the best point. That finds what ripples along the axes hide.
void Explorer::Sweep() {
  const double shift = rng_.Uniform();
  for (Index k = 0; k < kPointsPerLine; ++k) {
    trial_.x = champion_.x;
    trial_.x[state_.coordinate] = (static_cast<double>(k) + shift) / kPointsPerLine;
    landscape_.Evaluate(trial_, champion_);
    if (landscape_.Beats(trial_, champion_)) std::swap(trial_, champion_);
  }
  if (++state_.coordinate < landscape_.dimension) return;
  state_.phase = Phase::kChoosing;
  if (landscape_.Beats(champion_, best())) BeginDescent(champion_);
}

void Explorer::BeginEvolution(const Vector& mean, double step_size) {
  solvers::SearchDistribution distribution(landscape_.dimension);
  distribution.mean = mean;
  distribution.step_size = step_size;
  evolution_.RestartFrom(distribution);
  champion_ = best();
  champion_.fitness = {};
  state_.phase = Phase::kEvolving;
}

// CMA-ES sees the trend beneath ripples, and follows a ridge that has no gradient. A search for a basin hands
// over to a descent early; a polish goes on until the values agree.
void Explorer::Evolve() {
  evolution_.Step(
      [&](Index slot) {
        trial_.x = evolution_.point(slot);
        landscape_.Evaluate(trial_, champion_);
        if (trial_.fitness < champion_.fitness) champion_ = trial_;
        return trial_.fitness;
      },
      rng_);
  const Index n = landscape_.dimension;
  double width = 0;
  for (Index i = 0; i < n; ++i) width += evolution_.sampling_deviation(i) / static_cast<double>(n);
  trial_.fitness = evolution_.fitness(evolution_.front().back());
  const bool has_ended =
      state_.has_polished ? width < 1e-10 || !landscape_.Beats(champion_, trial_) : width < 3e-3;
  const bool is_late = HasWaitedEnough() && (state_.has_polished || !landscape_.Beats(champion_, best()));
  if (has_ended || is_late || evolution_.generations() > 100 + 30 * n) BeginDescent(champion_);
}

void Explorer::BeginDescent(Sample start) {
  if (review_) review_(start, Stake::kCandidate);
  descent_.Start(start, Descent::Curvature::kForget);
  state_.hopeless_steps = state_.revisions = 0;
  state_.phase = Phase::kDescending;
}

void Explorer::Descend() {
  // What a descent only crawls along is left to an evolution.
  if (descent_.Iterate() && !(descent_.is_crawling() && landscape_.dimension > 1)) {
    // Once the landscape is known to be rugged, the bottom of a worse basin is of no interest.
    const Sample& latest = descent_.result();
    const bool is_hopeless =
        is_rugged_ && latest.fitness.is_feasible() && best().fitness.is_feasible() &&
        latest.objective() - (HasWaitedEnough() ? 1 : 30) * descent_.promise() > best().objective();
    state_.hopeless_steps = is_hopeless ? state_.hopeless_steps + 1 : 0;
    if (state_.hopeless_steps < 2) return;
  }
  Sample minimum = descent_.result();
  const bool is_record = minima_.empty() || minimum.fitness < best().fitness;
  const bool is_revised = review_ && review_(minimum, is_record ? Stake::kRecord : Stake::kCandidate);
  Record(minimum);
  if (is_revised && ++state_.revisions <= kMostRevisions) {
    descent_.Start(minimum, Descent::Curvature::kForget);
  } else {
    state_.phase = Phase::kChoosing;
  }
}

void Explorer::Record(const Sample& minimum) {
  if (minimum.has_failed()) return;
  if (minima_.empty() || landscape_.Beats(minimum, best())) {
    state_.last_gain = landscape_.effort;
    state_.is_rough = descent_.has_stalled();
  }
  if (!minima_.empty() && landscape_.Differ(minimum, best())) {
    if (Distance(minimum.x, best().x) > kSamePlace) {
      is_rugged_ = true;
    } else if (state_.hopeless_steps == 0) {
      state_.is_rough = true;
    }
  }
  minima_.insert(std::ranges::upper_bound(minima_, minimum.fitness, {}, &Sample::fitness), minimum);
  if (minima_.size() > kMinimaKept) minima_.pop_back();
}

}  // namespace sonde::go
