#pragma once

/// If georank doctor has asked for an answer at this `moment`, gives it and ends the process.
void georank_answer_inspection(const char* moment);
