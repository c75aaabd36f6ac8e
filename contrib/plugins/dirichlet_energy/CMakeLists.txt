cmake_minimum_required(VERSION 3.20)
project(dirichlet-energy CXX)
find_package(Residua REQUIRED)
residua_add_plugin(dirichlet-energy dirichlet_energy.cc)
