#pragma once

#include <residua/mesh.h>

#include <cmath>

namespace residua
{
inline double dot(const Coordinates &a, const Coordinates &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Coordinates difference(const Coordinates &a, const Coordinates &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Coordinates cross(const Coordinates &a, const Coordinates &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Coordinates moved(const Coordinates &point, const double times, const Coordinates &step)
{
  return {point[0] + times * step[0], point[1] + times * step[1], point[2] + times * step[2]};
}

inline double length(const Coordinates &a)
{
  return std::sqrt(dot(a, a));
}

inline double distance(const Coordinates &a, const Coordinates &b)
{
  return length(difference(a, b));
}

inline Coordinates unit(const Coordinates &a)
{
  const double size = length(a);
  return {a[0] / size, a[1] / size, a[2] / size};
}
} // namespace residua
