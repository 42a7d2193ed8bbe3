#pragma once

#include <vector>

#include "report/json.h"
#include "report/probe.h"
#include "report/subject.h"

namespace sonde::views {

// How the follower of a bilevel problem is expected to reply as the leader's choice moves away from the
// answer.
//
// A reply is *plausible* unless the model rules it out: the 95% interval of the follower's objective there
// lies wholly on the worse side of that at the expected reply, or that of a follower's constraint wholly
// breaks it. Replies are tried along one of the follower's variables at a time.
struct ReplyCurves {
  // An array of Replies, as in types.d.ts: one for each of the leader's most important variables.
  OrderedJson json;
  // The ends of the 95% intervals of the leader's objective, over all plausible replies to the answer.
  double lower = 0;
  double upper = 0;
  // The best such end at any of the leader's choices that were looked at.
  double most_hopeful = 0;
};

ReplyCurves TraceReplies(const Subject& subject, Probe& probe, const std::vector<Index>& ranked);

}  // namespace sonde::views
