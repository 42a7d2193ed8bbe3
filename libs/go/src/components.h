#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "probes.h"
#include "sonde/go/groups.h"

namespace sonde::go {

// Disjoint sets of variables, each named by its least member.
class Components {
 public:
  explicit Components(Index size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  Index Find(Index i) {
    while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
    return i;
  }

  void Join(Index i, Index j) {
    const Index a = Find(i), b = Find(j);
    parents_[std::max(a, b)] = std::min(a, b);
  }

  // In order of their first variables.
  std::vector<Group> AsGroups(Index num_leader_variables, const Dependencies& of_leader,
                              const Dependencies& of_follower) {
    std::vector<Group> groups(parents_.size());
    for (Index i = 0; i < std::ssize(parents_); ++i) {
      Group& group = groups[Find(i)];
      (i < num_leader_variables ? group.leader : group.follower).variables.push_back(i);
    }
    std::erase_if(groups, [](const Group& group) { return group.variables().empty(); });
    for (Group& group : groups) {
      group.leader.constraints = ConstraintsOf(group.variables(), of_leader);
      group.follower.constraints = ConstraintsOf(group.variables(), of_follower);
    }
    return groups;
  }

 private:
  // Those that one of the variables moves, and those that no variable at all does.
  static std::vector<Index> ConstraintsOf(const std::vector<Index>& variables, const Dependencies& moves) {
    std::vector<Index> constraints;
    for (Index m = 0; m < moves.rows(); ++m) {
      if (moves(m, variables).any() || !moves.row(m).any()) constraints.push_back(m);
    }
    return constraints;
  }

  std::vector<Index> parents_;
};

}  // namespace sonde::go
