#pragma once

#include "sonde/search/space.h"

// One variable's share of the work of a Space.
namespace sonde::search {

// Throws InputError with the variable's name.
void CheckVariable(const Variable& variable);

// How many values it can take.
double CountValues(const Variable& variable);
bool CanTake(const Variable& variable, double value);

// The value at this share of the way through its values.
double ValueAt(const Variable& variable, double share);

// Between a numeric variable that is not fixed and its feature.
double ToFeature(const Variable& variable, double value);
double FromFeature(const Variable& variable, double feature);

// The values one step away: the next smaller and larger, or every other label. None for a real variable.
std::vector<double> Neighbors(const Variable& variable, double value);
// The points that differ from this one by one such step, one a row.
Matrix NeighborsOf(const Space& space, const Vector& point);

}  // namespace sonde::search
