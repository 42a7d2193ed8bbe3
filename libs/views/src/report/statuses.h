#pragma once

#include <string>
#include <vector>

#include "report/subject.h"

namespace sonde::views {

// What a trial is to the reader of a report. libs/views/page/styles.js has a mark for each, in this order.
enum class Status {
  kMeasured,
  kInfeasible,
  kIncomplete,
  kOutside,
  kSuspect,
  kAnswer,
  kFailed,
  kPending,
  kCancelled
};

// One for each trial of the snapshot.
std::vector<Status> StatusesOf(const Subject& subject);
// One for each Status, in the words of the study's goal.
std::vector<std::string> StatusNames(const Subject& subject);

}  // namespace sonde::views
