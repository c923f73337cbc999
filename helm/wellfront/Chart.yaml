apiVersion: v2
name: wellfront
description: Well trajectories for underground gas storage, simulated by OPM Flow
type: application
version: 1.0.0
appVersion: 1.0.0
