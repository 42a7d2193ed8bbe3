#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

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

  // In order of their first variables, and as yet without constraints.
  std::vector<Group> AsGroups(Index num_leader_variables) {
    std::vector<Group> groups(parents_.size());
    for (Index i = 0; i < std::ssize(parents_); ++i) {
      Group& group = groups[Find(i)];
      (i < num_leader_variables ? group.leader : group.follower).variables.push_back(i);
    }
    std::erase_if(groups, [](const Group& group) { return group.variables().empty(); });
    return groups;
  }

 private:
  std::vector<Index> parents_;
};

}  // namespace sonde::go
