#pragma once

#include "explorer.h"
#include "unit_side.h"

namespace sonde::go {

// The follower of one group. It answers the choice that the leader has last placed, with a sample of its own
// landscape.
class Responder {
 public:
  // The sides and the stream must outlive this.
  Responder(UnitSide& leader, UnitSide& follower, Rng& rng);
  Responder(const Responder&) = delete;

  // By a descent from where the response to a neighbouring choice is predicted to have moved.
  const Sample& Track(const Vector& choice, const Sample& neighbor, Landscape::Purpose purpose);
  // By a global search, which has to beat the response that a descent from `guess` gives.
  const Sample& Search(const Vector& guess, double patience);

  // What the errors of a response add to the noise in the leader's outputs.
  Noise InducedNoise();

  // Whether a search has found responses that are only locally best.
  bool has_local_optima() const { return has_local_optima_; }
  // Whether one has found equally good responses that are not the same to the leader.
  bool has_ties() const { return has_ties_; }

 private:
  const Sample& At(const Vector& y);
  Sample LeaderAt(const Vector& y);
  const Noise& Sensitivity();
  void RememberBasin(const Vector& y);
  void BreakTies();
  bool MatterToLeader(const Sample& a, const Sample& b);
  void TrackTies(const Sample& neighbor, Landscape::Purpose purpose);
  const Sample& Blend(const Vector& y, double weight);
  void Settle(const Sample& blended);
  void EvaluateBlend(Sample& sample);

  UnitSide &leader_, &follower_;
  Rng& rng_;
  // The follower's own problem, and that with the leader's constraints and a little of its objective.
  Landscape own_, blend_;
  double leaders_weight_ = 0;
  Explorer explorer_;
  Descent tracker_, scout_, blender_;

  Sample response_, start_, blend_start_, own_part_, leaders_part_;
  Fitness unblended_;  // The leader's, at `blend_start_`.
  // The choice about which `blender_` has measured its derivatives.
  Vector blended_choice_;
  // The derivative of the response with respect to the choice.
  Matrix slopes_;
  Vector move_, prediction_;
  // Locally best responses, which tracking tries too.
  std::vector<Vector> basins_;
  // How much the leader's outputs vary with the response, once that has been needed.
  std::optional<Noise> sensitivity_;
  bool has_local_optima_ = false;
  bool has_ties_ = false;
};

}  // namespace sonde::go
