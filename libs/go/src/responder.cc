#include "responder.h"

#include "sonde/core/internal/statistics.h"
#include "sonde/core/sampling.h"

namespace sonde::go {
namespace {

using enum Descent::Curvature;

// A move in the unit cube over which the response is taken to be linear.
constexpr double kShortMove = 0.05;
constexpr std::size_t kBasinsKept = 4;
constexpr Index kFewIterations = 6;
constexpr double kLeastWeight = 1e-3;

}  // namespace

Responder::Responder(UnitSide& leader, UnitSide& follower, Rng& rng)
    : leader_(leader),
      follower_(follower),
      rng_(rng),
      own_{follower.size(), follower.noise(),
           [this](Sample& sample, const Sample&, Landscape::Purpose) {
             follower_.Place(sample.x);
             follower_.Evaluate(sample);
           }},
      blend_{follower.size(),
             {0, Vector(own_.num_constraints() + leader.noise().constraints.size())},
             [this](Sample& sample, const Sample&, Landscape::Purpose) { EvaluateBlend(sample); }},
      explorer_(own_, rng),
      tracker_(own_),
      scout_(own_),
      blender_(blend_),
      slopes_(Matrix::Zero(follower.size(), leader.size())) {
  blend_.noise.constraints << follower.noise().constraints, leader.noise().constraints;
}

const Sample& Responder::At(const Vector& y) {
  start_.x = y;
  own_.Evaluate(start_, start_);
  return start_;
}

Sample Responder::LeaderAt(const Vector& y) {
  Sample sample;
  follower_.Place(y);
  leader_.Evaluate(sample);
  return sample;
}

const Sample& Responder::Track(const Vector& choice, const Sample& neighbor, Landscape::Purpose purpose) {
  move_ = choice - neighbor.x;
  prediction_ = (neighbor.response + slopes_.lazyProduct(move_)).cwiseMax(0).cwiseMin(1);
  response_ = At(prediction_);
  if (response_.has_failed() || Distance(prediction_, neighbor.response) > kShortMove) {
    if (At(neighbor.response).fitness < response_.fitness) response_ = start_;
  }
  for (int attempt = 0; attempt < 10 && response_.has_failed(); ++attempt) {
    response_ = At(UniformMatrix(own_.dimension, 1, rng_));
  }
  response_ = tracker_.Minimize(response_, kKeep);
  if (purpose != Landscape::Purpose::kProbe) {
    for (const Vector& basin : basins_) {
      const Sample rival = scout_.Minimize(At(basin), kForget, kFewIterations);
      // Stricter than a review, which would otherwise refute a choice right at the jump.
      if (own_.Beats(rival, response_, 0.5)) response_ = scout_.Minimize(rival, kKeep);
    }
  }
  if (has_ties_ && response_.fitness.is_feasible()) TrackTies(neighbor, purpose);

  // Broyden's update, which after a probe of each coordinate has made the whole derivative new.
  if (const double length = move_.norm(); length > 1e-8 && length < kShortMove && !response_.has_failed()) {
    prediction_ = (response_.x - neighbor.response - slopes_.lazyProduct(move_)) / (length * length);
    for (Index i = 0; i < move_.size(); ++i) slopes_.col(i) += move_[i] * prediction_;
  }
  return response_;
}

const Sample& Responder::Search(const Vector& guess, double patience) {
  const Sample guessed = At(guess);
  explorer_.Start(guessed, patience);
  while (explorer_.Step()) {
  }
  response_ = explorer_.best();
  if (explorer_.is_rugged()) {
    has_local_optima_ = true;
    for (const Sample& minimum : explorer_.minima()) {
      if (basins_.size() < kBasinsKept / 2) RememberBasin(minimum.x);
    }
  }
  if (own_.Beats(response_, guessed) && Distance(response_.x, guess) > kShortMove && sensitivity_) {
    has_local_optima_ = true;
    RememberBasin(guess);
    RememberBasin(response_.x);
  }
  BreakTies();
  return response_;
}

void Responder::RememberBasin(const Vector& y) {
  std::erase_if(basins_, [&](const Vector& basin) { return Distance(basin, y) < kShortMove / 2; });
  if (basins_.size() == kBasinsKept) basins_.erase(basins_.begin());
  basins_.push_back(y);
}

// The median change of each output between random responses.
const Noise& Responder::Sensitivity() {
  if (sensitivity_) return *sensitivity_;
  const Index m = leader_.noise().constraints.size();
  std::vector<std::vector<double>> changes(m + 1);
  Sample previous;
  for (int k = 0; k < 8; ++k) {
    const Sample next = LeaderAt(UniformMatrix(own_.dimension, 1, rng_));
    if (next.has_failed()) continue;
    if (!previous.has_failed()) {
      changes[m].push_back(std::abs(next.objective() - previous.objective()));
      for (Index j = 0; j < m; ++j)
        changes[j].push_back(std::abs(next.constraints[j] - previous.constraints[j]));
    }
    previous = next;
  }
  Vector medians = Vector::Zero(m + 1);
  for (Index j = 0; j <= m && !changes[j].empty(); ++j) medians[j] = Median(changes[j]);
  return sensitivity_.emplace(Noise{medians[m], medians.head(m)});
}

// Central differences place a minimum to about the power 2/3 of the relative noise.
Noise Responder::InducedNoise() {
  const double error = 1e-9 + 0.2 * std::pow(own_.NoiseAt(response_) / own_.scale, 2.0 / 3);
  return {error * Sensitivity().objective, error * Sensitivity().constraints};
}

// Of the minima that are as good as the response, takes the leader's favourite.
void Responder::BreakTies() {
  if (!response_.fitness.is_feasible()) return;
  const Sample best = response_;
  std::optional<Sample> favorite;
  for (const Sample& minimum : explorer_.minima()) {
    if (own_.Beats(best, minimum) || Distance(minimum.x, best.x) < kShortMove / 5) continue;
    if (!favorite) favorite = LeaderAt(best.x);
    const Sample other = LeaderAt(minimum.x);
    if (!MatterToLeader(other, *favorite)) continue;
    has_ties_ = true;
    if (favorite->fitness < other.fitness) continue;
    favorite = other;
    response_ = minimum;
  }
  if (!has_ties_) return;
  for (const double weight : {1.0, 0.03, kLeastWeight}) {
    Settle(blender_.Minimize(Blend(response_.x, weight), kForget));
  }
  blended_choice_.resize(0);
}

bool Responder::MatterToLeader(const Sample& a, const Sample& b) {
  const Noise &noise = leader_.noise(), &range = Sensitivity();
  return !(std::abs(a.objective() - b.objective()) <= 6 * noise.objective + 1e-6 * range.objective) ||
         ((a.constraints - b.constraints).array().abs() >
          (6 * noise.constraints + 1e-6 * range.constraints).array())
             .any();
}

// At the leader's favourite, sliding along the tie changes the leader's objective only to second order. So a
// probe has just to keep the leader's constraints.
void Responder::TrackTies(const Sample& neighbor, Landscape::Purpose purpose) {
  if (purpose == Landscape::Purpose::kTrial) {
    Settle(blender_.Minimize(Blend(response_.x, kLeastWeight), kKeep, kFewIterations + own_.dimension));
    blended_choice_.resize(0);
  } else if (purpose == Landscape::Purpose::kProbe && leader_.noise().constraints.size() > 0) {
    const Sample& start = Blend(response_.x, kLeastWeight);
    if (blended_choice_.size() == 0 || blended_choice_ != neighbor.x) blender_.Minimize(start, kKeep, 1);
    blended_choice_ = neighbor.x;
    Settle(blender_.Restore(start));
  }
}

// A little of the leader's objective pulls the response along a continuum of equally good ones. Returns the
// start of that descent. The weight is relative to the two objectives' ranges.
const Sample& Responder::Blend(const Vector& y, double weight) {
  const double sensitivity = Sensitivity().objective, noise = own_.NoiseAt(response_);
  blend_.scale = std::max(own_.scale, 1e3 * noise);  // The pull has to stand out from the noise.
  weight = std::max(weight, std::cbrt(noise / blend_.scale));
  leaders_weight_ = sensitivity > 0 ? weight * blend_.scale / sensitivity : 0;
  blend_.noise.objective = own_.noise.objective + leaders_weight_ * leader_.noise().objective;
  blend_start_.x = y;
  blend_.Evaluate(blend_start_, blend_start_);
  unblended_ = leaders_part_.fitness;
  return blend_start_;
}

// A descent on the follower's objective alone undoes whatever the pull has cost the follower. What remains
// becomes the response if it suits the leader better.
void Responder::Settle(const Sample& blended) {
  const Sample pulled = At(blended.x);
  const Sample& settled = scout_.Minimize(pulled, kForget);
  if (!settled.fitness.is_feasible() || own_.Beats(response_, settled)) return;
  const Fitness for_leader = LeaderAt(settled.x).fitness;
  // Where the leader's constraints leave a single response, the last digits decide whether they hold.
  if (!for_leader.is_feasible() && blended.fitness.is_feasible() && !own_.Beats(settled, pulled)) {
    response_ = pulled;
  } else if (for_leader <= unblended_ || own_.Beats(settled, response_)) {
    response_ = settled;
  }
}

void Responder::EvaluateBlend(Sample& sample) {
  follower_.Place(sample.x);
  follower_.Evaluate(own_part_);
  leader_.Evaluate(leaders_part_);
  sample.constraints.resize(blend_.num_constraints());
  sample.constraints << own_part_.constraints, leaders_part_.constraints;
  sample.fitness =
      Fitness::Of(own_part_.objective() + leaders_weight_ * leaders_part_.objective(), sample.constraints);
}

}  // namespace sonde::go
