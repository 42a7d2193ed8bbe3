#pragma once

#include <array>
#include <vector>

#include "descent.h"
#include "sonde/solvers/internal/cma_es.h"

namespace sonde::go {

// A global search that works only as hard as the landscape makes it. It scans the cube and descends from a
// few points that seem to lie in different basins. If all arrive at one value, that is the answer. Otherwise
// three ways of finding a start share the evaluations, until they have long brought nothing better.
class Explorer {
 public:
  // Looks again at a sample whose values rest on a guess, and says whether that changed them. The more rests
  // on the sample, the harder it should look.
  enum class Stake { kCandidate, kRecord, kAnswer };
  using Review = std::function<bool(Sample& sample, Stake stake)>;

  // The landscape and the stream must outlive this.
  Explorer(Landscape& landscape, Rng& rng, Review review = {});

  // Forgets all, and makes `seed`, which has been evaluated, part of the first scan. `patience` scales the
  // wait for something better.
  void Start(const Sample& seed, double patience);
  // Goes on as if descents had disagreed.
  void PresumeRugged() { is_rugged_ = true; }
  // A scan, an iteration or a generation. Returns false when the search has ended.
  bool Step();

  // The best few ends of descents, best first.
  const std::vector<Sample>& minima() const { return minima_; }
  // The best of those, or the seed while there are none.
  const Sample& best() const { return minima_.empty() ? seed_ : minima_[0]; }
  // The same, unless the work in progress has a better point, which has had no review.
  const Sample& best_so_far() const;
  // Whether descents have ended at different values in different places.
  bool is_rugged() const { return is_rugged_; }

 private:
  enum class Phase { kChoosing, kSweeping, kEvolving, kDescending };
  enum Move { kSweep, kRestart, kEvolve, kNumMoves };

  bool Choose();
  bool HasWaitedEnough() const;
  bool Finish();
  void Scan();
  void PickStarts(std::vector<Sample> scan);
  void Sweep();
  void BeginEvolution(const Vector& mean, double step_size);
  void Evolve();
  void BeginDescent(Sample start);
  void Descend();
  void Record(const Sample& minimum);

  Landscape& landscape_;
  double patience_ = 1;
  Rng& rng_;
  Review review_;
  Descent descent_;
  solvers::CmaEs evolution_;

  Sample seed_;
  std::vector<Sample> starts_;  // The next one last.
  std::vector<Sample> minima_;
  Sample champion_, trial_;  // Of a sweep or an evolution.

  struct State {
    Phase phase = Phase::kChoosing;
    Move move = kRestart;
    std::array<double, kNumMoves> spent{};
    double last_gain = 0;  // The landscape's effort at that time.
    int scans = 0;
    Index coordinate = 0;
    int hopeless_steps = 0;
    int revisions = 0;
    int final_reviews = 0;
    // Whether descents fall short of the best minimum's bottom, and whether an evolution has been sent there.
    bool is_rough = false;
    bool has_polished = false;
  } state_;
  bool is_rugged_ = false;
};

}  // namespace sonde::go
