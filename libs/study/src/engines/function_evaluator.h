#pragma once

#include <memory>

#include "sonde/study/internal/checked_problem.h"
#include "sonde/study/internal/evaluator.h"
#include "sonde/study/study.h"

namespace sonde::study {

// Evaluates by a function in this process. Both arguments must outlive the evaluator.
std::unique_ptr<Evaluator> MakeFunctionEvaluator(const CheckedProblem& problem,
                                                 const Study::TrialFunction& function);

// Gives the function a trial's inputs, and takes what it throws for the trial's failure.
Study::TrialFunction OnWholeTrials(const CheckedProblem& problem, const Study::Function& function);

}  // namespace sonde::study
