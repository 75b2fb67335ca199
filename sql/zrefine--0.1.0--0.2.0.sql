-- A fresh installation runs 0.1.0's script and then this one, so each object is defined once.
\echo Use "ALTER EXTENSION zrefine UPDATE" to load this file. \quit
