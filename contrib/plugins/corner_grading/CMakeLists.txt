cmake_minimum_required(VERSION 3.20)
project(corner-grading CXX)
find_package(Residua REQUIRED)
residua_add_plugin(corner-grading corner_grading.cc)
