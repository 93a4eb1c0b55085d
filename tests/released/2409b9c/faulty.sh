#!/bin/sh
# This file never changes, so a campaign on it is resumed and not begun again.
exec ./lamdiff eval - --engine dynamic-scope
