// Every name that MITgcm's parameter files may hold, by file and group. What becomes of each is decided elsewhere.

export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}

export type Groups = Readonly<Record<string, readonly string[]>>;

export const NAMES = {
  data: {
    PARM01: words(`
      addFrictionHeating allowFreezing allowInteriorFreezing atm_Cp atm_Po atm_Rd atm_Rq balanceEmPmR
      balancePrintMean balanceQnet balanceSaltClimRelax balanceThetaClimRelax beta BL79LatVary bottomDragLinear
      bottomDragQuadratic bottomVisc_pCell buoyancyRelation celsius2K convertFW2Salt cosPower debugLevel debugMode
      diffK4S diffK4T diffKhS diffKhT diffKpS diffKpT diffKr4S diffKr4T diffKrBL79deep diffKrBL79Ho diffKrBL79scl
      diffKrBL79surf diffKrBLEQdeep diffKrBLEQHo diffKrBLEQscl diffKrBLEQsurf diffKrNrS diffKrNrT diffKrS diffKrT
      diffKzS diffKzT doResetHFactors dRhoSmall eosType exactConserv f0 fPrime freeSurfFac gBaro globalFiles gravity
      gravityFile gravitySign HeatCapacity_Cp hFacInf hFacMin hFacMinDp hFacMinDr hFacMinDz hFacSup
      highOrderVorticity hMixCriteria hMixSmooth implicDiv2DFlow implicitDiffusion implicitFreeSurface
      implicitIntGravWave implicitNHPress implicitViscosity implicSurfPress integr_GeoPot ivdc_kappa linFSConserveTr
      metricTerms momAdvection momForcing momImplVertAdv momPressureForcing momStepping momTidalForcing momViscosity
      multiDimAdvection nh_Am2 no_slip_bottom no_slip_sides nonHydrostatic nonlinFreeSurf omega plotLevel
      quasiHydrostatic readBinaryPrec rhoConst rhoConstFresh rhoNil rhoRefFile rigidLid rotationPeriod
      SadournyCoriolis salt_addMass salt_EvPrRn salt_stayPositive saltAdvection saltAdvScheme saltDiffusion
      saltForcing saltImplVertAdv saltStepping saltVertAdvScheme sBeta select3dCoriScheme select_rStar
      selectAddFluid selectBalanceEmPmR selectBotDragQuadr selectCoriMap selectCoriScheme selectFindRoSurf
      selectImplicitDrag selectKEscheme selectMetricTerms selectNHfreeSurf selectP_inEOS_Zc selectPenetratingSW
      selectVortScheme sIceLoadFac sideDragFactor smag3D_coeff smag3D_diffCoeff smoothAbsFuncRange sRef sRefFile
      staggerTimeStep surf_pRef tAlpha temp_addMass temp_EvPrRn temp_stayPositive tempAdvection tempAdvScheme
      tempDiffusion tempForcing tempImplVertAdv tempStepping tempVertAdvScheme thetaConst trac_EvPrRn
      tracerAdvScheme tRef tRefFile uniformLin_PhiSurf upwindShear upwindVorticity use3dCoriolis useAbsVorticity
      useAnisotropicViscAgridMax useAreaViscLength useBetaPlaneF useCDscheme useConstantF useCoriolis
      useEnergyConservingCoriolis useFullLeith useJamartMomAdv useJamartWetPoints useNHMTerms useOldFreezing
      usePickupBeforeC35 usePickupBeforeC54 useRealFreshWaterFlux useSingleCpuInput useSingleCpuIO useSmag3D
      useSphereF useStrainTensionVisc vectorInvariantMomentum viscA4 viscA4D viscA4Grid viscA4GridMax viscA4GridMin
      viscA4Max viscA4ReMax viscA4W viscA4Z viscAh viscAhD viscAhGrid viscAhGridMax viscAhGridMin viscAhMax
      viscAhReMax viscAhW viscAhZ viscAp viscAr viscArNr viscAstrain viscAtension viscAz viscC2leith viscC2leithD
      viscC2LeithQG viscC2smag viscC4leith viscC4leithD viscC4smag writeBinaryPrec writeStatePrec zonal_filt_lat
      zRoughBot`),
    PARM02: words(`
      cg2dChkResFreq cg2dMaxIters cg2dMinItersNSA cg2dpcOffDFac cg2dPreCondFreq cg2dTargetResidual
      cg2dTargetResWunit cg2dUseMinResSol cg3dChkResFreq cg3dMaxIters cg3dTargetResidual cg3dTargetResWunit
      printResidualFreq useNSACGSolver useSRCGSolver`),
    PARM03: words(`
      abEps adjDumpFreq adjMonitorFreq alph_AB applyExchUV_early baseTime beta_AB cAdjFreq calendarDumps chkptFreq
      deltaT deltaTClock deltaTFreeSurf deltaTMom deltaTtracer diagFreq doAB_onGtGs dTtracerLev dumpFreq
      dumpInitAndLast endTime epsAB_CD externForcingCycle externForcingPeriod forcing_In_AB latBandClimRelax
      momDissip_In_AB momForcingOutAB monitorFreq monitorSelect nEndIter nIter0 nTimeSteps nTimeSteps_l2
      outputTypesInclusive pChkptFreq periodicExternalForcing pickupStrictlyMatch pickupSuff rCD rwSuffixType
      startFromPickupAB2 startTime tauCD tauSaltClimRelax tauSaltClimRelax3Dim tauThetaClimRelax
      tauThetaClimRelax3Dim tave_lastIter taveFreq tracForcingOutAB writePickupAtEnd`),
    PARM04: words(`
      deepAtmosphere delP delR delRc delRcFile delRFile delX delXFile delY delYFile delZ dxSpacing dySpacing
      groundAtK1 horizGridFile hybSigmFile interDiffKr_pCell interViscAr_pCell pCellMix_delR pCellMix_diffKr
      pCellMix_maxFac pCellMix_select pCellMix_viscAr phiEuler phiMin psiEuler radius_fromHorizGrid rkFac
      Ro_SeaLevel rSigmaBnd rSphere seaLev_Z selectSigmaCoord thetaEuler thetaMin top_Pres useMin4hFacEdges
      usingCartesianGrid usingCurvilinearGrid usingCylindricalGrid usingSphericalPolarGrid xgOrigin ygOrigin`),
    PARM05: words(`
      addMassFile addSwallFile addWwallFile adTapeDir bathyFile checkIniSalt checkIniTemp diffKrFile dQdTFile
      eddyPsiXFile eddyPsiYFile EmPmRFile geoPotAnomFile geothermalFile hydrogSaltFile hydrogThetaFile
      lambdaSaltFile lambdaThetaFile maskIniSalt maskIniTemp mdsioLocalDir meridWindFile pLoadFile pSurfInitFile
      saltClimFile saltFluxFile shelfIceFile surfQfile surfQnetFile surfQswFile tCylIn tCylOut the_run_name
      thetaClimFile topoFile uVelInitFile viscA4Dfile viscA4Zfile viscAhDfile viscAhZfile vVelInitFile
      wghtBalanceFile zonalWindFile`),
  },
  'data.pkg': {
    PACKAGES: words(`
      useAIM useATM2d useAtm_Phys useAUTODIFF useBBL useBulkForce useCAL useCheapAML useCTRL useDiagnostics
      useDOWN_SLOPE useEBM useECCO useEMBED_FILES useEXF useFizhi useFLT useFRAZIL useGCHEM useGGL90 useGMRedi
      useGrdchk useGridAlt useICEFRONT useKL10 useKPP useLand useLayers useMATRIX useMNC useMY82 useMYPACKAGE
      useOBCS useOBSFIT useOffLine useOPPS usePP81 usePROFILES usePTRACERS useRBCS useREGRID useRunClock
      useSALT_PLUME useSBO useSEAICE useSHAP_FILT useShelfIce useSMOOTH useSTIC useStreamIce useThSIce useZONAL_FILT`),
  },
  'data.shap': {
    SHAP_PARM01: words(`
      nShapS nShapT nShapTrPhys nShapUV nShapUVPhys Shap_alwaysExchTr Shap_alwaysExchUV Shap_diagFreq
      shap_filt_TrStagg shap_filt_uvStar Shap_funct Shap_noSlip Shap_TrLength Shap_Trtau Shap_uvLength Shap_uvtau`),
  },
  'data.zonfilt': {
    ZONFILT_PARM01: words(`
      zonal_filt_cospow zonal_filt_lat zonal_filt_mode2dx zonal_filt_sinpow zonal_filt_TrStagg zonal_filt_uvStar`),
  },
  'data.ptracers': {
    PTRACERS_PARM01: words(`
      PTRACERS_addSrelax2EmP PTRACERS_advScheme PTRACERS_diffK4 PTRACERS_diffKh PTRACERS_diffKr PTRACERS_diffKrNr
      PTRACERS_doAB_onGpTr PTRACERS_dumpFreq PTRACERS_EvPrRn PTRACERS_ImplVertAdv PTRACERS_initialFile
      PTRACERS_Iter0 PTRACERS_linFSConserve PTRACERS_long_names PTRACERS_monitor_mnc PTRACERS_monitorFreq
      PTRACERS_names PTRACERS_numInUse PTRACERS_pickup_read_mnc PTRACERS_pickup_write_mnc PTRACERS_ref
      PTRACERS_resetFreq PTRACERS_resetPhase PTRACERS_snapshot_mnc PTRACERS_startStepFwd PTRACERS_stayPositive
      PTRACERS_taveFreq PTRACERS_timeave_mnc PTRACERS_units PTRACERS_useDWNSLP PTRACERS_useGMRedi PTRACERS_useKPP
      PTRACERS_useRecords tauTr1ClimRelax`),
  },
  eedata: {
    EEPARMS: words(`
      debugMode maxLengthPrt1D nTx nTy printMapIncludesZeros useCoupler useCubedSphereExchange useNest2W_child
      useNest2W_parent useNEST_CHILD useNEST_PARENT useOASIS useSETRLSTK useSIGREG usingMPI`),
  },
} satisfies Record<string, Groups>;
