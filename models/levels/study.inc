// The components of Bisht (2020) have two levels: they carry the traffic, or they do not.
param mixed = 1;   // 1: component j has reliability 1 - j/100. 0: all switches have reliability p
param p = 0.9;
