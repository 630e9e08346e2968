function mpc = feeder
%FEEDER  Five buses; it's written as MATPOWER's own cases are. mpc.bus = [9 9];
mpc.version = '2';
mpc.baseMVA = 50/3;
%{
mpc.branch = [1 1];
%}
%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [ %% in kW
	10	3	0	0	0	0	1	1	0	12/sqrt(3)	1	1	1;
	20	1	100	60	0	0	1	1	0	12 / sqrt( 3 )	1	1.1	0.9;
	30,	1,	90,	40,	0,	0,	1,	1,	0,	12.66,	1,	1.1,	0.9
%	35	1	90	40	0	0	1	1	0	12.66	1	1.1	0.9;
	40	1	120	-80	0	0	1 ...
		1	0	12.66	1	1.1	0.9;
	50	4	0	0	0	0	1	1	0	12.66	1	1.1	0.9;
];
mpc.branch = [
	10	20	0.09	0.5	0	0	0	0	0	0	1	-360	360;
	20	30	0.49	0.25	0	0	0	0	0	0	1	-360	360;
	30	20	0.49	0.25	0	0	0	0	0	0	1	-360	360;
	20	40	0.36	0.5	0	0	0	0	0	0	1	-360	360;
	30	40	2	2	0	0	0	0	0	0	0	-360	360;
	40	50	2	2	0	0	0	0	0	0	1	-360	360;
];
mpc.dcline = [10 40 1];
mpc.bus_name = {
	'Mill; 100% [east';
	'O''Hare';
	'Pond';
	'Quay';
	'Ruin';
};
[F_BUS, T_BUS, BR_R, BR_X, ...
    BR_B] = idx_brch;
Vbase = mpc.bus(1, BASE_KV)' * 1e3;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / Vbase^2;
mpc.bus(:, 3:4) = mpc.bus(:, 3:4) / 1e3;
