#pragma once

#include "accuracy/accuracy.h"
#include "output/record.h"
#include "problem/forcing.h"

namespace residua
{
/// Sets the figures under `accuracy`, among them the sentence that ends the run.
void set_accuracy(const Accuracy &accuracy, Regime regime, Record &record);

/// The same for a method that has no estimate.
void set_no_accuracy(Record &record);

/// That sentence; empty if the figures have none.
std::string statement_of(const Record &record);

/// `obstacle`, and where the error lies.
std::string with_source(const std::string &obstacle, const Accuracy &accuracy);
} // namespace residua
